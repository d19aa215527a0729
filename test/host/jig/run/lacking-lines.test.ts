import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { play } from "../../../../bench/scenarios/play.js";
import { randomScenario } from "../../../../bench/scenarios/random-scenario.js";
import { findPlan } from "../../../../host/plan/library.js";
import { parsePlan } from "../../../../host/plan/parse.js";
import { findProfile } from "../../../../core/profile/library.js";
import { edidOf, parseProfile } from "../../../../core/profile/parse.js";
import { htmlOf } from "../../../../host/report/html.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { JigSession } from "../../../../host/jig/session/session.js";
import { injectFault } from "../../../../sim/faults.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { circuitWith } from "../../../circuits.js";
import { within } from "../../../firmware/bench.js";
import { gap, lacking, withGaps } from "../../../profiles.js";
import { serve } from "../../ui/page-client.js";
import { board, checked, csv } from "../../analysis/capture/captures.js";

const field = (name) => findProfile(`test/fixtures/profiles/${name}.json`);
const B140 = findProfile("B140RW01-V1");
const LACKS = [
  ["VLED"],
  ["PWM"],
  ["LED_EN"],
  ["VLED", "PWM"],
  ["VLED", "LED_EN"],
  ["PWM", "LED_EN"],
  ["VLED", "PWM", "LED_EN"],
];
const without = (lines) => parseProfile(lacking(B140, lines));
const verdictOf = ({ checks }, name) => checks.find((check) => check.name === name)?.verdict;

async function run(profile, { shape = () => {}, parts = {}, ...options } = {}) {
  const jig = await VirtualJig.create(profile, { companion: true, ...parts });
  const raised = new Set();
  for (const [line, wire] of Object.entries(jig.wires.controls))
    wire.watch((high) => high && raised.add(line));
  shape(jig);
  return { jig, raised, record: await runPlan(jig, { profile, ...options }) };
}

describe.each(LACKS.map((lines) => [lines.join(" and "), lines]))(
  "a panel without %s",
  (_, lines) => {
    test("passes its inspection by the companion's recording, and only its own lines rise", async () => {
      const profile = without(lines);
      // A supply that the panel does not use may be off.
      const shape = ({ model }) => lines.includes("VLED") && (model.VLED.supplyVolts = 0);
      const { record, raised } = await run(profile, {
        shape,
        plan: findPlan("incoming"),
        evidence: "jig",
      });
      expect([record.outcome, record.cause]).toEqual(["pass", undefined]);
      expect([...raised]).toEqual(profile.sequence.order);
      expect(record.checks.filter(({ name }) => lines.some((line) => name.includes(line)))).toEqual(
        [],
      );
      expect(htmlOf(record)).not.toMatch(/NaN|undefined/);
    });

    test("is powered down in order by the guard when the controller hangs", async () => {
      const profile = without(lines);
      const { record, jig } = await run(profile, {
        shape: (jig) => injectFault(jig, profile, "controller-hang"),
        plan: parsePlan({ steps: [{ power: "on" }, { waitMs: 500 }] }),
      });
      expect([record.outcome, jig.faultHasOccurred, jig.wires.live()]).toEqual(["error", true, []]);
      expect(record.checks.filter(({ breaches }) => breaches > 0)).toEqual([]);
    });
  },
);

test("no random scenario leaves an unsafe trace on such panels", async () => {
  const property = fc.asyncProperty(
    randomScenario,
    fc.constantFrom(...LACKS),
    async (scenario, lines) => {
      const isOfLine = ({ fault }) =>
        (lines.includes("VLED") && /led-/.test(fault)) ||
        (lines.includes("PWM") && /pwm-/.test(fault));
      const injections = scenario.injections.filter((injection) => !isOfLine(injection));
      const profile = parseProfile(lacking(scenario.profile, lines));
      expect((await play({ ...scenario, profile, injections })).unsafe).toEqual([]);
    },
  );
  await fc.assert(property, {
    seed: 1,
    numRuns: 25,
    endOnFailure: true,
  });
});

describe("without PWM", () => {
  const profile = without(["PWM"]);

  test("the backlight is on or off, on a bare controller too", async () => {
    const session = await JigSession.open({ panel: profile, companion: false });
    expect(await session.on()).toMatchObject({
      state: "lit",
      linesOn: ["VDD", "VIDEO", "VLED", "LED_EN"],
    });
    await expect(session.dim({ percent: 50 })).rejects.toThrow("no PWM input");
    await expect(session.dim({ frequencyHz: 200 })).rejects.toThrow("no PWM input");
    expect(await session.dim({ percent: 0, fadeMs: 300 })).toMatchObject({
      state: "dark",
      linesOn: ["VDD", "VIDEO"],
    });
    expect((await session.dim({ percent: 100 })).state).toBe("lit");
    await session.reset();
    await session.close();
  });

  test("a dark backlight is still found", async () => {
    const plan = parsePlan({ steps: [{ power: "on" }, { waitMs: 600 }] });
    const { record } = await run(profile, {
      plan,
      shape: (jig) => injectFault(jig, profile, "led-open"),
    });
    expect(record.fault.fault).toBe("BacklightDark");
  });

  test.each([
    [{ brightness: 50 }, "if: pwm"],
    [{ frequencyHz: "lowest" }, "if: pwm"],
    [{ measure: { of: "vled.watts", max: 1 } }, "if: vled"],
  ])("the step %j is refused before power", async (step, advice) => {
    const plan = parsePlan({ steps: [{ power: "on" }, step] });
    await expect(run(field("no-pwm"), { plan })).rejects.toThrow(advice);
  });

  test("the page lights the panel, and offers no frequency", async () => {
    const { page } = await serve({ panel: "test/fixtures/profiles/no-pwm.json" });
    await page.light();
    await page.until(({ picture }) => picture.light === 1);
    expect([page.view.controls.hzRange, page.text("meters").includes("VLED")]).toEqual([
      [0, 0],
      false,
    ]);
    await page.do("off");
    await page.shows("verdicts", "Cycle 1: 1 passed");
  });

  test("a capture is judged on the lines that the panel has, whatever else the board drives", async () => {
    const record = await checked(csv(board()), { panel: "test/fixtures/profiles/no-pwm.json" });
    expect(record.checks.filter(({ name }) => /PWM|VLED/.test(name))).toEqual([]);
    expect(verdictOf(record, "VDD with video on")).toBe("pass");
  });
});

test("a sweep goes by VDD's current on a panel without VLED", async () => {
  const options = { plan: findPlan("margin"), outsideDatasheet: true, parts: { companion: false } };
  const { record } = await run(field("no-pwm"), options);
  expect([record.outcome, record.margin.failsAtMs]).toEqual(["pass", within(175, 10)]);
});

test("without LED_EN, VLED is judged while PWM is high", async () => {
  const shape = ({ model }) => Object.assign(model.VLED, { supplyVolts: 6.1, switchOhms: 0.4 });
  const { record } = await run(without(["LED_EN"]), { shape });
  expect(verdictOf(record, "VLED while lit")).toBe("fail");
});

describe("without an EDID", () => {
  const profile = field("no-edid");

  test("a run passes, and says that the identity was not checked", async () => {
    const { record } = await run(profile, { plan: findPlan("incoming") });
    expect([record.outcome, record.ddc, verdictOf(record, "another panel attached")]).toEqual([
      "pass",
      undefined,
      "not-measured",
    ]);
    expect(htmlOf(record)).toContain(
      "Not checked: which panel is attached: the profile has no EDID",
    );
  });

  test("the source is not served the last panel's, but is served one that is given", async () => {
    const jig = await VirtualJig.create(profile, { companion: true });
    const session = new JigSession(jig);
    await session.select({ panel: B140 });
    const { edidHex } = await session.fetchEdid();
    expect((await session.select({ panel: profile })).ddcOn).toBe(false);
    expect((await session.fetchEdid()).edidHex).toBe("");
    await session.select({ panel: profile, edid: Buffer.from(edidHex, "hex") });
    expect((await session.run()).ddc.edidHex).toBe(edidHex);
  });

  test("a panel that has a ROM is taken for another, unless the override is given", async () => {
    const shape = ({ model }) => (model.panel.rom = edidOf(B140));
    const { record, raised } = await run(profile, { shape });
    expect([record.outcome, record.fault.fault, raised.size]).toEqual(["fail", "UnexpectedRom", 0]);
    expect((await run(profile, { shape, allowUnchecked: true })).record.outcome).toBe("pass");
  });

  test("a panel that 3.3 V would destroy needs the override", async () => {
    const fragile = structuredClone(profile);
    fragile.ratings.vdd = { volts: { min: 2.3, max: 2.7 }, absoluteVolts: { min: -0.3, max: 3 } };
    await expect(run(fragile)).rejects.toThrow("--allow-unchecked");
  });
});

describe("VLED's current", () => {
  const profile = field("vled-milliamps");
  const NAME = "VLED current, as at its typical voltage";

  test.each([
    [12, 1, "pass"],
    [6, 1, "pass"],
    [20, 1.25, "fail"],
  ])("at %d V and %d times its typical power gives a %s", async (supplyVolts, times, verdict) => {
    const shape = ({ model }) => {
      model.VLED.supplyVolts = supplyVolts;
      model.panel.ledWatts *= times;
    };
    const { record } = await run(profile, { shape, parts: { companion: false } });
    const { measured } = record.checks.find(({ name }) => name === NAME);
    expect([record.outcome, measured.max]).toEqual([verdict, within(136 * times, 3)]);
    expect(verdictOf(record, "VLED against its absolute maximum")).toBe("pass");
  });

  test("is not measured without a monitor, and the run goes on", async () => {
    const { record } = await run(profile, { parts: { companion: false, monitors: false } });
    expect([record.outcome, verdictOf(record, NAME)]).toEqual(["pass", "not-measured"]);
  });

  test("and a VLED above its absolute maximum is named", async () => {
    const shape = ({ model }) => Object.assign(model.VLED, { supplyVolts: 27, riseMs: 0.05 });
    const { record } = await run(profile, { shape, parts: { companion: false, monitors: false } });
    expect(verdictOf(record, "VLED against its absolute maximum")).toBe("fail");
  });
});

describe("VDD", () => {
  const at = (volts) => {
    const profile = field("no-pwm");
    profile.ratings.vdd = {
      volts: { min: 0.9 * volts, max: 1.1 * volts },
      absoluteVolts: { min: -0.3, max: 1.2 * volts },
    };
    return parseProfile(profile);
  };

  test("of 5 V is served by the reference circuit", async () => {
    expect((await run(at(5), { evidence: "jig" })).record.outcome).toBe("pass");
  });

  test("of 12 V is refused by it, and served by a circuit that takes that", async () => {
    await expect(run(at(12))).rejects.toThrow(/VDD must be 10.8 to 13.2.* V, but/);
    const circuit = circuitWith({ VDD: { maxVolts: 18, divider: 8 } });
    const { record } = await run(at(12), { evidence: "jig", parts: { circuit } });
    const { measured } = record.checks.find(({ name }) => name === "VDD with video on");
    expect([record.outcome, measured.max]).toEqual(["pass", within(12, 0.1)]);
  });
});

test.each([
  [
    (profile) => delete profile.ratings.vled,
    "must have VLED if, and only if, the profile has ratings.vled",
  ],
  [(profile) => profile.sequence.order.splice(3, 1), "must have PWM if, and only if"],
  [(profile) => profile.sequence.order.splice(1, 1), "may lack all but VDD and VIDEO"],
  [
    (profile) => (profile.ratings.vled.absoluteVolts = { min: 0, max: 20 }),
    "ratings.vled.volts.max: 21 is above",
  ],
  [
    (profile) => profile.sequence.gaps.push({ ...gap("VIDEO.on", "PWM.on", 10, 20), typMs: 30 }),
    "typMs of 30",
  ],
  [
    (profile) => profile.sequence.gaps.push({ ...gap("VIDEO.on", "PWM.on"), typMs: 30 }),
    "neither kept nor judged",
  ],
])("a profile that contradicts itself is refused: %#", (spoil, words) => {
  const profile = withGaps([]);
  spoil(profile);
  expect(() => parseProfile(profile)).toThrow(words);
});
