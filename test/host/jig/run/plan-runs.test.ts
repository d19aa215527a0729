import { describe, expect, test } from "vitest";
import { withClient } from "../../../../host/jig/jig.js";
import { findPlan } from "../../../../host/plan/library.js";
import { parsePlan } from "../../../../host/plan/parse.js";
import { findProfile } from "../../../../core/profile/library.js";
import { edidOf } from "../../../../core/profile/parse.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { injectFaultNow } from "../../../../sim/faults.js";
import { fetchEdid } from "../../../../sim/parts/video-source.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { edidOfBlocks } from "../../../edids.js";
import { within } from "../../../firmware/bench.js";
import { PANELS } from "../../../profiles.js";

const [ON, OFF] = [{ power: "on" }, { power: "off" }];

async function run(plan, { panel = "B101EW05-V3", parts, shape, ...options } = {}) {
  const profile = findProfile(panel);
  const jig = await VirtualJig.create(profile, { companion: false, ...parts });
  shape?.(jig);
  let rises = 0;
  jig.wires.controls.VDD.watch((on) => (rises += on));
  const whole = Array.isArray(plan) ? { steps: plan } : plan;
  const record = await runPlan(jig, {
    profile,
    plan:
      typeof plan === "string"
        ? findPlan(plan)
        : parsePlan(whole, { readEdid: () => edidOfBlocks(2) }),
    ...options,
  });
  expect(jig.wires.live()).toEqual([]);
  return {
    ...record,
    rig: jig,
    rises,
    check: (name) => record.checks.find((one) => one.name === name),
  };
}

/** Calls `action` as VDD is switched on for the so-manyth time. */
function atRise(jig, count, action) {
  jig.wires.controls.VDD.watch((on) => on && --count === 0 && action());
}

describe("incoming", () => {
  test.each(PANELS)("passes a healthy %s, and measures what its model draws", async (panel) => {
    const { outcome, cause, check, rig, draws, profile } = await run("incoming", { panel });
    expect([outcome, cause]).toEqual(["pass", undefined]);
    expect(check("VDD current").measured.mean).toBeCloseTo(1000 * rig.model.panel.vddAmps, 0);
    expect(check("backlight power").measured.mean).toBeCloseTo(rig.model.panel.ledWatts, 1);
    expect(check("PWM duty").measured.min).toBeLessThan(5.2);
    expect(check("PWM frequency").measured.min / profile.backlight.pwmHz.min).toBeCloseTo(1, 3);
    expect(draws.length).toBeGreaterThan(30);
    // Its datasheet allows less power than its own typical current draws.
    expect(check("VDD power").verdict).toBe(panel === "B116XW02-V0" ? "warn" : "pass");
  });

  test.each([
    ["draws too much", ({ model }) => (model.panel.vddAmps = 0.23), "VDD current; VDD power"],
    ["has too strong a backlight", ({ model }) => (model.panel.ledWatts = 2.75), "backlight power"],
    [
      "ignores PWM",
      ({ wires: { rails, controls } }) => {
        const set = rails.VLED.loadAmps.set.bind(rails.VLED.loadAmps);
        rails.VLED.loadAmps.set = (amps) => set(controls.LED_EN.value ? 0.18 : amps);
      },
      expect.stringContaining("at half brightness"),
    ],
  ])("fails a panel that %s", async (_, shape, names) => {
    const { outcome, cause } = await run("incoming", { shape });
    expect([outcome, cause.replace("broken: ", "")]).toEqual(["fail", names]);
  });

  test("fails another model before it is powered, and keeps its EDID", async () => {
    const other = edidOf(findProfile("B140RW01-V1"));
    const record = await run("incoming", { shape: ({ model }) => (model.panel.rom = other) });
    expect(record).toMatchObject({
      outcome: "fail",
      rises: 0,
      cause: expect.stringContaining("B140RW01"),
    });
    expect(Buffer.from(record.attachedEdidHex, "hex")).toEqual(Buffer.from(other));
  });
});

test("cycle gives the least, mean and most of each value, and the first cycle that failed", async () => {
  const shape = (jig) => atRise(jig, 4, () => (jig.model.panel.vddAmps = 0.22));
  const shares = [];
  const record = await run("cycle", {
    shape,
    cycles: 5,
    onProgress: (share) => shares.push(share),
  });
  expect(record).toMatchObject({ outcome: "fail", cycles: { completed: 5 } });
  expect(record.check("VDD current")).toMatchObject({
    max: 212,
    measured: {
      count: 5,
      min: within(169.6, 0.8),
      mean: within(189.76, 0.8),
      max: within(220, 0.8),
    },
    breaches: 2,
    firstBreach: { cycle: 4, value: within(220, 0.8) },
  });
  expect(shares.map((share) => Math.round(15 * share))).toEqual(
    Array.from({ length: 15 }, (_, at) => at + 1),
  );
});

test("cycle fails a panel whose logic does not start again, and incoming warns of one", async () => {
  const { outcome, check } = await run("cycle", {
    shape: ({ model }) => (model.panel.resetMs = 5000),
    cycles: 2,
  });
  expect(outcome).toBe("fail");
  expect(check("VDD current against the first cycle").firstBreach.cycle).toBe(2);
  const weak = await run("incoming", { shape: ({ model }) => (model.panel.vddAmps = 0.05) });
  expect(weak.check("VDD current, of the usual").verdict).toBe("warn");
});

test("a run of no cycles is refused, and a plan leaves the caller's EDID alone", async () => {
  await expect(run([{ identify: true }], { cycles: 0 })).rejects.toThrow("from 1 to");
  const edid = Buffer.from(edidOfBlocks(1));
  await run([{ edid: "profile", badChecksum: true }, ON], { edid, parts: { companion: true } });
  expect(new Uint8Array(edid)).toEqual(edidOfBlocks(1));
});

test("the cycle that is kept for drawing is the first that broke a limit, with its off time", async () => {
  const shape = (jig) => atRise(jig, 3, () => (jig.model.VDD.riseMs = 12));
  const { timing, checks } = await run([ON], { shape, cycles: 5 });
  const lengthOf = (label) => {
    const { fromMs, toMs } = timing.spans.find(({ gap }) => checks[gap].gap.label === label);
    return toMs - fromMs;
  };
  expect(timing).toMatchObject({ cycle: 3, start: { "VDD>90": true, VIDEO: false } });
  expect(lengthOf("T1")).toBeCloseTo(12, 1);
  expect(lengthOf("T7")).toBeCloseTo(505, -1);
  expect(Math.max(...timing.rails.VLED.map(([, volts]) => volts))).toBeCloseTo(12, 0);
});

test.each([
  ["incoming", { monitors: false }, "steps[2] needs the VDD monitor"],
  ["incoming", { isolator: false }, "steps[0] needs the isolator"],
  [[ON, { expectRead: "whole" }], {}, "steps[1] needs the companion"],
  ["margin", {}, "the sweep needs the companion"],
])(
  "a demand that the jig cannot meet is an error, and powers nothing: %#",
  async (plan, parts, cause) => {
    const record = await run(plan, { parts, evidence: "jig", outsideDatasheet: true });
    expect(record).toMatchObject({
      outcome: "error",
      rises: 0,
      cause: expect.stringContaining(cause),
    });
  },
);

describe.each([
  ["the wires", {}],
  ["the event log", { evidence: "jig" }],
  ["the recording", { evidence: "jig", parts: { companion: true } }],
])("judged by %s", (_, options) => {
  test("more changes than any log holds, in nested repeats, lose no evidence", async () => {
    const dimming = { repeat: 40, steps: [{ brightness: 30 }, { brightness: 60 }] };
    const plan = [{ repeat: 2, steps: [{ brightness: 0 }, ON, dimming, OFF] }];
    const { outcome, cause, check } = await run(plan, options);
    expect([outcome, cause]).toEqual(["pass", undefined]);
    expect(check("video on to LED_EN high").measured.count).toBe(2);
  });

  test("a plan that never lights the backlight owes none of its gaps", async () => {
    const { outcome, check } = await run(
      [{ brightness: 0 }, ON, { measure: "vdd.watts" }],
      options,
    );
    expect(outcome).toBe("pass");
    expect(check("VDD up to video on").verdict).toBe("pass");
    expect(check("video on to LED_EN high").verdict).toBe("not-measured");
  });
});

test("a long wait keeps its lease, and ends at once on a fault", async () => {
  const shape = (jig) => jig.clock.after(40e9, () => injectFaultNow(jig, undefined, "led-open"));
  const record = await run([ON, { waitMs: 3_600_000 }], { shape });
  expect(record).toMatchObject({ outcome: "fail", fault: { fault: "BacklightDark" } });
  expect(record.durationMs).toBeLessThan(43_000);
  expect(record.draws.length).toBeLessThanOrEqual(400);
});

describe("a test of the source", () => {
  const withDdc = { parts: { companion: true } };
  const readsOf = ({ ddc }) => ddc.reads.slice(2).map(({ address, count }) => [address, count]);

  test.each([
    [
      {},
      [
        [0, 1],
        [0, 128],
        [128, 128],
      ],
    ],
    [{ badChecksum: true }, [[0, 1], ...Array(4).fill([0, 128])]],
    [{ badChecksum: 1 }, [[0, 1], [0, 128], ...Array(4).fill([128, 128])]],
    [{ truncateAt: 100 }, [[0, 1], ...Array(4).fill([0, 128])]],
    [
      { nackAt: 128 },
      [
        [0, 1],
        [0, 128],
      ],
    ],
  ])("logs what it reads of an EDID with %j", async (spoil, reads) => {
    const record = await run(
      [{ edid: "two", ...spoil }, { expectRead: { from: 0, to: 99 } }],
      withDdc,
    );
    expect(record.outcome).toBe("pass");
    expect(readsOf(record)).toEqual(reads);
    expect(record.ddc.reads.at(-1).shown).toMatch(/^two/);
  });

  test.each([
    [{ expectRead: "whole" }, "fail"],
    [{ expectRead: { from: 128, to: 255 }, times: 0 }, "pass"],
    [{ expectRead: { from: 127, to: 255 }, times: 0 }, "fail"],
    [{ expectRead: { from: 0, to: 127 }, times: 4 }, "pass"],
    [{ expectRead: { from: 0, to: 127 }, times: 5 }, "fail"],
  ])("judges %j of a bad base block as a %s", async (expectation, outcome) => {
    const steps = [
      { edid: "two", badChecksum: true },
      { ...expectation, withinMs: 200 },
    ];
    expect((await run(steps, withDdc)).outcome).toBe(outcome);
  });

  test.each([
    ["many quick steps", [{ repeat: 90, steps: [{ ddc: "off" }, { ddc: "on" }] }], 100],
    [
      "a read that outlasts the lease",
      [{ edid: "profile", badChecksum: true }, { expectRead: "whole" }],
      1,
    ],
    [
      "a source that must not read again",
      [{ expectRead: "whole" }, { expectRead: "whole", times: 0, withinMs: 50 }],
      100,
    ],
  ])("passes with %s while the panel is on", async (_, steps, ddcKhz) => {
    expect((await run([ON, ...steps], { ...withDdc, ddcKhz })).cause).toBeUndefined();
  });

  test("counts no read from before the swap, and none while DDC is off", async () => {
    const received = [];
    const shape = (jig) => {
      const readEdid = jig.readEdid.bind(jig);
      // After its first fetch, this source reads only when the panel lights.
      jig.readEdid = async (khz) => ((jig.readEdid = async () => {}), readEdid(khz));
      jig.wires.controls.VLED.watch(
        (on) =>
          on &&
          jig.clock.spawn(fetchEdid(jig.wires.ddc, 400), ({ bytes }) =>
            received.push(bytes.length),
          ),
      );
    };
    const expecting = (name) => ({ expectRead: "whole", withinMs: 200, name });
    const steps = [
      ON,
      expecting("lit"),
      OFF,
      ON,
      { edid: "profile" },
      expecting("swapped"),
      OFF,
      { ddc: "off" },
      ON,
    ];
    const { check } = await run(steps, { ...withDdc, shape });
    expect([check("lit").verdict, check("swapped").verdict]).toEqual(["pass", "fail"]);
    expect(received).toEqual([128, 128, 0]);
  });

  test("ends with the right EDID on show, even if it is interrupted", async () => {
    const interruption = new AbortController();
    const shape = (jig) => atRise(jig, 1, () => interruption.abort());
    const steps = [{ edid: "two", nackAt: 3 }, { ddc: "off" }, ON];
    const { outcome, rig, profile } = await run(steps, {
      ...withDdc,
      shape,
      signal: interruption.signal,
    });
    expect(outcome).toBe("aborted");
    expect((await rig.drive(rig.readEdid(400))).bytes).toEqual(edidOf(profile));
  });
});

describe("a sweep", () => {
  const sweeping = (sweep) => ({
    steps: [ON],
    sweep: { gap: "off-time", tries: 1, points: 3, ...sweep },
  });
  const outside = { outsideDatasheet: true };

  test.each([
    ["its current", "B140RW01-V1", {}, "VDD drew"],
    ["HPD", "B131HW02-V0", { parts: { monitors: false }, allowUnchecked: true }, "HPD"],
  ])(
    "finds where a panel stops coming up by %s, and marks the record",
    async (_, panel, options, sign) => {
      const shape = ({ model }) => {
        model.panel.resetMs = 222;
        model.VDD.fallMs = 2;
      };
      const record = await run("margin", { panel, shape, ...outside, ...options });
      expect(record).toMatchObject({ outcome: "pass", outsideDatasheet: true });
      expect(record.fault).toBeUndefined();
      const { comesUpAtMs, failsAtMs, points } = record.margin;
      // The model counts from half of VDD, and the gap from a tenth.
      expect([failsAtMs < 222, comesUpAtMs > 218, comesUpAtMs - failsAtMs < 8]).toEqual([
        true,
        true,
        true,
      ]);
      expect(points.find(({ cameUp }) => !cameUp).cause).toContain(sign);
    },
  );

  test("that stays inside the datasheet needs no flag, and fails a panel that needs longer", async () => {
    const shape = (jig) => atRise(jig, 3, () => (jig.model.panel.resetMs = 520));
    const plan = sweeping({ fromMs: 600, toMs: 500 });
    expect(await run(plan)).toMatchObject({ outcome: "pass", outsideDatasheet: false });
    expect(await run(plan, { shape })).toMatchObject({
      outcome: "fail",
      cause: expect.stringContaining("did not come up"),
    });
  });

  test("goes past a maximum too, and measures it by the companion's recording", async () => {
    const options = { ...outside, evidence: "jig", parts: { companion: true } };
    const { outcome, margin } = await run(sweeping({ gap: "T2" }), options);
    expect(outcome).toBe("pass");
    expect(margin.failsAtMs).toBeUndefined();
    expect(margin.points).toMatchObject(
      [25, 113, 200].map((ms) => ({
        measuredMs: { mean: expect.closeTo(ms, -1) },
        insideDatasheet: ms < 50,
      })),
    );
  });

  test.each(["off-time", "T3"])(
    "of %s fails a panel that does not survive it, and gives no margin",
    async (gap) => {
      const shape = (jig) => atRise(jig, 5, () => (jig.model.panel.ledWatts = 0));
      const { outcome, cause, margin } = await run(
        sweeping({
          gap,
          fromMs: 150,
          toMs: 100,
          ...(gap === "T3" ? {} : { fromMs: 450, toMs: 300 }),
        }),
        { shape, ...outside },
      );
      expect([outcome, cause]).toEqual([
        "fail",
        expect.stringContaining("did not come up by its datasheet"),
      ]);
      expect(margin.comesUpAtMs).toBeUndefined();
    },
  );

  test("excuses no other limit", async () => {
    const shape = (jig) => atRise(jig, 3, () => (jig.model.VDD.riseMs = 12));
    const { outcome, check } = await run(sweeping({ gap: "T3" }), { shape, ...outside });
    expect(outcome).toBe("fail");
    expect(check("another limit broken in the sweep").firstBreach.cause).toBe(
      "VDD at 10 % to VDD up",
    );
  });

  test("that is interrupted leaves the jig with the panel's own profile", async () => {
    const interruption = new AbortController();
    const shape = (jig) => atRise(jig, 5, () => interruption.abort());
    const options = { shape, signal: interruption.signal, ...outside };
    const { outcome, outsideDatasheet, rig } = await run(sweeping({}), options);
    expect([outcome, outsideDatasheet]).toEqual(["aborted", true]);
    const trial = withClient(rig, (client) => client.setPower(true, { trial: true }));
    await expect(trial).rejects.toThrow("no profile");
  });
});
