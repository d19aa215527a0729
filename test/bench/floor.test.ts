import { expect, test } from "vitest";
import { floorOf, minimaOfParts } from "../../bench/floor.js";
import { timeCycles } from "../../bench/sequence.js";
import { findProfile } from "../../core/profile/library.js";
import { longestOffMs } from "../../core/profile/rest.js";
import { modelFor } from "../../sim/parts/jig-model.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { gap, PANELS, withGaps } from "../profiles.js";

const floorWithParts = (profile) => floorOf(profile, minimaOfParts(profile, modelFor(profile)));

test("the B101EW05-V3's floor is the sum of its ramps, limits and cautions", () => {
  const lightMs = 0.5 + 200 + 0.5 + 10 + 10;
  expect(floorOf(findProfile("B101EW05-V3"))).toEqual({
    lightMs,
    cycleMs: lightMs + 10 + 10 + 200 + 500,
  });
});

test("minima in a row add up, and of those side by side the longest counts", () => {
  const row = [gap("VIDEO.on", "VLED.rise10", 30), gap("PWM.on", "LED_EN.on", 20)];
  const lightMs = (acrossMs) =>
    floorOf(withGaps([...row, gap("VIDEO.on", "LED_EN.on", acrossMs)])).lightMs;
  expect([lightMs(40), lightMs(70)]).toEqual([50, 70]);
});

test("minima that overlap do not add up", () => {
  const gaps = [gap("VDD.rise90", "PWM.on", 30), gap("VIDEO.on", "LED_EN.on", 40)];
  expect(floorOf(withGaps(gaps)).lightMs).toBe(40);
});

test("the order of the lines is the profile's", () => {
  const gaps = [gap("VDD.rise90", "VIDEO.on", 30), gap("VLED.rise90", "PWM.on", 40)];
  const order = ["VDD", "VLED", "VIDEO", "PWM", "LED_EN"];
  expect([floorOf(withGaps(gaps)).lightMs, floorOf(withGaps(gaps, { order })).lightMs]).toEqual([
    70, 40,
  ]);
});

test("a least time lit lengthens the cycle, but not the power-up", () => {
  expect(floorOf(withGaps([gap("LED_EN.on", "LED_EN.off", 50)]))).toEqual({
    lightMs: 0,
    cycleMs: 150,
  });
});

test("another line's off time counts only if the cycle does not already hold it", () => {
  const gaps = [gap("VIDEO.on", "VLED.rise10", 200), gap("PWM.on", "LED_EN.on", 10)];
  const cycleMs = (offMs) =>
    floorOf(withGaps([...gaps, gap("VLED.fall10", "VLED.rise10", offMs)])).cycleMs;
  expect([cycleMs(250), cycleMs(400)]).toEqual([310, 410]);
});

test("the gaps of DCR do not count, since it is not raised", () => {
  const profile = withGaps([gap("LED_EN.on", "DCR_EN.on", 50)], { base: "B101EW05-V3" });
  expect(floorOf(profile).cycleMs).toBe(100);
});

test("the parts add their ramps, and on eDP the wait for HPD", () => {
  const addedMs = (id) =>
    floorWithParts(findProfile(id)).lightMs - floorOf(findProfile(id)).lightMs;
  const [lvds, edp] = ["B101EW05-V3", "B131HW02-V0"].map((id) => modelFor(findProfile(id)));
  // Both profiles give VDD's rise a minimum of 0.5 ms, and the first gives VLED's too.
  expect(addedMs("B101EW05-V3")).toBeCloseTo(lvds.VDD.riseMs - 0.5 + (lvds.VLED.riseMs - 0.5));
  expect(addedMs("B131HW02-V0")).toBeCloseTo(edp.VDD.riseMs - 0.5 + 80 + edp.VLED.riseMs);
});

test.each(PANELS)("on the wires, the %s is a little above its floor", async (id) => {
  const profile = findProfile(id);
  const floor = floorWithParts(profile);
  const cycles = await timeCycles(
    await VirtualJig.create(profile, { companion: false }),
    profile,
    2,
  );
  expect(cycles).toHaveLength(2);
  for (const { lightMs, cycleMs, litMs } of cycles) {
    expect(lightMs - floor.lightMs).toBeGreaterThan(0);
    expect(lightMs - floor.lightMs).toBeLessThan(20);
    expect(cycleMs - floor.cycleMs).toBeGreaterThan(0);
    expect(cycleMs - floor.cycleMs).toBeLessThan(100);
    expect(litMs).toBeGreaterThan(0);
    expect(lightMs + litMs).toBeLessThan(cycleMs - longestOffMs(profile));
  }
});

test("a run that fails gives no times", async () => {
  const profile = findProfile("B101EW05-V3");
  const jig = await VirtualJig.create(profile, { companion: false });
  jig.model.VLED.shorted = true;
  await expect(timeCycles(jig, profile, 1)).rejects.toThrow("was not cycled cleanly");
});
