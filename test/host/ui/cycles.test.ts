/** A real jig's cycles are judged by what it reports. Here the true wires are known too. */
import { expect, test } from "vitest";
import { withClient } from "../../../host/jig/jig.js";
import { findProfile } from "../../../core/profile/library.js";
import { MOST_EDGES } from "../../../host/ui/cycle/cycle-watch.js";
import { LatestCycle } from "../../../host/ui/cycle/latest-cycle.js";
import { LoggedCycles } from "../../../host/ui/cycle/logged-cycles.js";
import { RecordedCycles } from "../../../host/ui/cycle/recorded-cycles.js";
import { SimulatedCycles } from "../../../host/ui/cycle/simulated-cycles.js";
import { ReportedWaveforms } from "../../../host/ui/waveforms/reported-waveforms.js";
import { VirtualJig } from "../../../sim/virtual-jig.js";

async function watching(panel, Watch, task) {
  const profile = findProfile(panel);
  const jig = await VirtualJig.create(profile, { companion: Watch === RecordedCycles });
  const [truth, watch] = [
    new SimulatedCycles(jig, profile),
    new Watch(profile, new ReportedWaveforms(() => jig.bus.timestamp, profile)),
  ];
  await withClient(jig, async (client) => {
    const poll = async (ms) => {
      for (const endMs = jig.bus.timestamp + ms; jig.bus.timestamp < endMs; await client.wait(80))
        await watch.update(client, await client.status());
    };
    const power = async (on, ms = 900) => (await client.setPower(on), await poll(ms));
    await client.loadProfile(profile);
    await poll(100);
    await task({ jig, client, poll, power, watch, truth });
  });
}

const gapsOf = ({ checks }) => checks.filter(({ gap }) => gap);
const verdictsOf = (judged) => gapsOf(judged).map(({ name, verdict }) => [name, verdict]);
const verdictOn = (judged, name) => judged.checks.find((check) => check.name === name).verdict;

function expectAgreement(judged, truth, withinMs) {
  expect([judged.cycles, verdictsOf(judged)]).toEqual([truth.cycles, verdictsOf(truth)]);
  gapsOf(judged).forEach(({ measured }, at) => {
    const errorMs = (measured?.mean ?? 0) - (gapsOf(truth)[at].measured?.mean ?? 0);
    expect(Math.abs(errorMs)).toBeLessThan(withinMs);
  });
}

test.each(["B101EW05-V3", "B131HW02-V0"])(
  "the recording of a %s agrees with its wires, cycle by cycle",
  async (panel) => {
    await watching(panel, RecordedCycles, async ({ client, poll, power, watch, truth }) => {
      await power(true, 1500);
      // Nothing shows how long it was off before the page was opened.
      expect(verdictOn(watch.judge(), "VDD down to VDD at 10 %")).toBe("not-measured");
      await power(false, 400);
      await power(true, 1500);
      expectAgreement(watch.judge(), truth.judge(), 0.3);
      await client.setBrightness(0);
      await poll(500);
      expectAgreement(watch.judge(), truth.judge(), 0.3);
      await client.setBrightness(50);
      await poll(3000);
      await power(false);
      expectAgreement(watch.judge(), truth.judge(), 0.3);
      expect(verdictOn(watch.judge(), "VDD down to VDD at 10 %")).toBe("pass");
    });
  },
);

test("a supply that is turned between two cycles moves its 10 % and 90 %", async () => {
  await watching("B101EW05-V3", RecordedCycles, async ({ jig, power, watch }) => {
    for (const volts of [19, 7]) {
      jig.model.VLED.supplyVolts = volts;
      await power(true, 1500);
      const ramp = watch.judge().checks.find(({ gap }) => gap?.label === "T12");
      expect(Math.abs(ramp.measured.mean - jig.model.VLED.riseMs)).toBeLessThan(0.2);
      await power(false);
    }
  });
});

test("a broken gap fails its own cycle, and not the next", async () => {
  await watching("B116XW02-V0", RecordedCycles, async ({ jig, power, watch }) => {
    const verdicts = [];
    for (const riseMs of [25, 2]) {
      jig.model.VDD.riseMs = riseMs;
      await power(true, 1500);
      await power(false);
      verdicts.push(verdictOn(watch.judge(), "VDD at 10 % to VDD up"));
    }
    expect(verdicts).toEqual(["fail", "pass"]);
  });
});

test("the event log gives every gap but the ramps, and shows a stall", async () => {
  await watching("B116XW02-V0", LoggedCycles, async ({ jig, power, watch, truth }) => {
    expect(watch.judge()).toBeUndefined();
    for (const on of [true, false, true, false]) await power(on, 1200);
    const ramps = ["VDD at 10 % to VDD up", "VDD falling to VDD down"];
    const expected = verdictsOf(truth.judge()).map(([name, verdict]) => [
      name,
      ramps.includes(name) ? "not-measured" : verdict,
    ]);
    expect([watch.judge().cycles, verdictsOf(watch.judge())]).toEqual([2, expected]);
    jig.wires.controls.VDD.watch((on) => on && jig.controller.stall(70));
    await power(true, 1200);
    expect(verdictOn(watch.judge(), "VDD up to video on")).toBe("fail");
  });
});

test("a panel that is lit all day, with a little noise on its rails, keeps its verdicts", async () => {
  await watching("B101EW05-V3", RecordedCycles, async ({ power, watch }) => {
    await power(true, 1500);
    const before = verdictsOf(watch.judge());
    for (let second = 10; second < 24 * 3600; second++) {
      watch.change(second * 1e9, "VDD", 3.3 + (second % 5) * 0.002);
      watch.change(second * 1e9, "VLED", 12 + (second % 7) * 0.009);
    }
    expect(verdictsOf(watch.judge())).toEqual(before);
  });
});

test("a cycle with too many edges is not judged, and the next one is", () => {
  const cycle = new LatestCycle(findProfile("B101EW05-V3"), true);
  let timeNs = 0;
  const see = (level, high, initial = false) =>
    cycle.see({ timeNs: (timeNs += 1e9), level, high, initial });
  for (const level of ["VDD>10", "DCR_EN"]) see(level, false, true);
  see("VDD>10", true);
  for (let count = 0; count < MOST_EDGES; count++) see("DCR_EN", count % 2 === 0);
  expect(cycle.judge()).toBe("too-long");
  see("VDD>10", false);
  see("VDD>10", true);
  expect([cycle.judge().cycles, verdictOn(cycle.judge(), "VDD down to VDD at 10 %")]).toEqual([
    2,
    "pass",
  ]);
});
