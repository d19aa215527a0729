import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { POOR_PARTS } from "../../../../bench/poor-parts.js";
import { faultError } from "../../../../core/client/faults.js";
import { JigError } from "../../../../core/errors.js";
import { findProfile } from "../../../../core/profile/library.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { FAULT_NAMES } from "../../../../sim/fault-names.js";
import { injectFault } from "../../../../sim/faults.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { panelbench, readRecord } from "../../../cli.js";
import { whenSignalsFall } from "../../../firmware/bench.js";
import { PANELS } from "../../../profiles.js";
import { scratchFolder } from "../../../scratch.js";

const EDP = "B131HW02-V0";
const V3 = ["--panel", "B101EW05-V3"];

/** The outcome, the jig's or the checker's own words for the cause, and what the wires must show. */
const EXPECTED = {
  "vdd-overvolt": ["fail", "the VDD supply is outside", "never on"],
  "vled-overvolt": ["fail", "the VLED supply is outside", "never on"],
  "wrong-panel": ["fail", "is not the profile's", "never on"],
  "vdd-slow": ["fail", "broken: VDD at 10 % to VDD up"],
  "no-hpd": ["fail", "did not raise HPD"],
  "vdd-short": ["fail", "VDD collapsed", "cut"],
  "vdd-sag": ["fail", "VDD sagged"],
  "vled-short": ["fail", "VLED collapsed", "cut"],
  "led-open": ["fail", "backlight drew no power", "orderly"],
  unplugged: ["fail", "as if (it|the panel) was unplugged"],
  "pwm-short": ["error", "the PWM wire stayed low"],
  "pwm-stuck": ["error", "the PWM wire stayed high", "never on"],
  "i2c-stuck": ["error", "did not answer any more", "orderly"],
  "controller-hang": ["error", "did not answer any more", "orderly"],
  "controller-crash": ["error", "hung or crashed", "orderly"],
  "controller-reset": ["error", "the controller reset|has rebooted"],
  "host-lost": ["error", "the host was lost", "orderly"],
};

async function run(panel, fault, parts, options = {}) {
  const profile = findProfile(panel);
  const jig = await VirtualJig.create(profile, parts);
  injectFault(jig, profile, fault);
  const seen = { wasOn: false, fall: undefined };
  for (const rail of [jig.wires.vdd, jig.wires.vled])
    rail.watch((volts) => (seen.wasOn ||= volts > 0));
  jig.wires.modelChanged.watch(() => (seen.fall = whenSignalsFall(jig)));
  const record = await runPlan(jig, { profile, cycles: 2, ddcKhz: 100, ...options });
  return { record, left: jig.wires.live(), ...seen };
}

async function expectHandled(panel, fault, companion, options = {}, parts = {}) {
  const [outcome, cause, wires] = EXPECTED[fault];
  const { record, left, wasOn, fall } = await run(panel, fault, { companion, ...parts }, options);
  const broken = record.checks.filter(({ breaches }) => breaches > 0);
  expect([record.outcome, record.jig.simulatedFault, left]).toEqual([
    outcome,
    fault,
    fault === "pwm-stuck" ? ["PWM"] : [],
  ]);
  expect(record.cause.split("(simulated fault")[0]).toMatch(new RegExp(cause));
  expect(wasOn).toBe(wires !== "never on");
  if (wires === "cut")
    expect([fall.signalsMs < 25, fall.railsMs > fall.signalsMs]).toEqual([true, true]);
  // A jig that never answers again cannot give its recording.
  if (wires !== "orderly" || (options.evidence && cause.includes("did not answer"))) return;
  expect(broken).toEqual([]);
  const unmeasured = record.checks.filter(({ gap, measured }) => gap && !measured);
  expect(unmeasured.filter(({ name }) => !name.includes("DCR"))).toEqual([]);
}

const faultsOf = (panel) => FAULT_NAMES.filter((fault) => fault !== "no-hpd" || panel === EDP);

describe.each(PANELS)("on a full jig, the %s", (panel) => {
  test.each(faultsOf(panel))("ends with every line low after %s", (fault) =>
    expectHandled(panel, fault, true),
  );
});

test.each(faultsOf(EDP))("%s has the same outcome by what a real jig would report", (fault) =>
  expectHandled(EDP, fault, true, { evidence: "jig" }),
);

test.each(faultsOf(EDP))("%s is found as surely, and as soon, with poor ADCs", (fault) =>
  expectHandled(EDP, fault, true, { evidence: "jig" }, POOR_PARTS),
);

describe("without the companion", () => {
  const unguarded = ["i2c-stuck", "controller-hang", "controller-crash", "pwm-short", "pwm-stuck"];
  test.each(faultsOf(EDP).filter((fault) => !unguarded.includes(fault)))(
    "%s is still handled",
    (fault) => expectHandled(EDP, fault, false),
  );

  test.each(unguarded.slice(0, 2))(
    "%s leaves the panel on, and the record says so",
    async (fault) => {
      const { record, left } = await run(EDP, fault, { companion: false });
      expect(left).toContain("VDD");
      expect(record).toMatchObject({
        outcome: "error",
        cause: expect.stringMatching(/may still be powered.*VDD, .* stayed on/),
      });
    },
  );

  test("controller-crash drops every line at once when the runtime starts again", async () => {
    const { record, left } = await run(EDP, "controller-crash", { companion: false });
    expect([record.outcome, left]).toEqual(["error", []]);
    expect(record.checks.find(({ name }) => name === "LED_EN low to video off").verdict).toBe(
      "fail",
    );
  });
});

test("a fault that the jig lacks the parts to notice is no pass", async () => {
  const { record } = await run("B140RW01-V1", "led-open", {
    companion: false,
    monitors: false,
    isolator: false,
  });
  expect(record).toMatchObject({
    outcome: "fail",
    cause: expect.stringContaining("noticed nothing"),
  });
  expect(record.unchecked.map((reason) => reason.split(": ")[1])).toEqual([
    ...Array(2).fill("no INA226 is fitted"),
    "no isolator is fitted",
    "no companion is fitted",
  ]);
  expect(record.checks.slice(-3).map(({ verdict }) => verdict)).toEqual(
    Array(3).fill("not-measured"),
  );
});

test("the companion's recording shows the power-down that it played while the firmware was dead", async () => {
  const { record } = await run(
    "B140RW01-V1",
    "controller-crash",
    { companion: true },
    { evidence: "jig" },
  );
  expect(record).toMatchObject({
    evidence: "recorded-wires",
    fault: { fault: "ControllerStopped" },
  });
  expect(record.checks.filter(({ gap, verdict }) => gap && verdict !== "pass")).toEqual([]);
});

describe("the command line", () => {
  test.each([
    ["vdd-sag", 1, "wanted 3 to 3.6 V, measured 2.5"],
    ["controller-hang", 3, "the controller hangs"],
  ])("exits as %s demands, and writes traces that end at rest", async (fault, status, cause) => {
    const folder = scratchFolder();
    const result = await panelbench("run", ...V3, "--fault", fault, "--out", folder);
    expect([result.status, result.stdout]).toEqual([status, expect.stringContaining(cause)]);
    expect(readdirSync(folder).sort()).toEqual([
      "ddc.vcd",
      "junit.xml",
      "report.html",
      "report.json",
      "wires.vcd",
    ]);
    const changes = readFileSync(join(folder, "wires.vcd"), "utf8").matchAll(
      /^r?([\d.]+) ?([a-g])$/gm,
    );
    const last = Object.fromEntries([...changes].map(([, value, wire]) => [wire, Number(value)]));
    expect(Object.values(last)).toEqual(Array(7).fill(0));
  });

  test.each(PANELS.filter((panel) => panel !== EDP))(
    "--panel auto finds an attached %s",
    async (panel) => {
      const { status, stdout } = await panelbench(
        "on",
        "--panel",
        "auto",
        "--attach",
        panel,
        "--json",
      );
      expect([status, JSON.parse(stdout)]).toMatchObject([0, { profileId: panel, state: "lit" }]);
    },
  );

  test.each([
    [["--panel", "auto", "--attach", EDP], 1, "eDP panel, which must be named"],
    [["--panel", "auto", "--no-isolator"], 2, "no isolator"],
    [["--panel", "auto", "--fault", "wrong-panel"], 2, "choose another with --attach"],
    [[...V3, "--attach", EDP], 1, "no panel with a valid EDID ROM"],
    [[...V3, "--fault", "no-hpd"], 2, "needs an eDP panel"],
    [[...V3, "--fault", "gremlins"], 2, "Allowed choices are vdd-overvolt"],
    [[...V3, "--fault", "vdd-sag", "--port", "x"], 2, "leave out --port"],
    [["--panel", EDP, "--no-monitors"], 2, "--allow-unchecked"],
  ])("run %j exits %d and names the cause", async (args, status, cause) => {
    const result = await panelbench("run", ...args);
    expect([result.status, result.stdout + result.stderr]).toEqual([
      status,
      expect.stringContaining(cause),
    ]);
  });

  test("leaves no earlier pass behind when it cannot identify the panel", async () => {
    const folder = scratchFolder();
    await panelbench("run", ...V3, "--out", folder);
    expect(readRecord(folder).outcome).toBe("pass");
    expect(
      (await panelbench("run", "--panel", "auto", "--attach", EDP, "--out", folder)).status,
    ).toBe(1);
    expect(readdirSync(folder)).toEqual([]);
  });

  test("records the override, and what went unchecked", async () => {
    const folder = scratchFolder();
    const { status, stdout } = await panelbench(
      "run",
      "--panel",
      EDP,
      "--no-monitors",
      "--allow-unchecked",
      "--out",
      folder,
    );
    expect([status, stdout]).toEqual([0, expect.stringContaining("Not checked: the VDD supply")]);
    expect(readRecord(folder)).toMatchObject({
      allowUnchecked: true,
      jig: { monitors: [] },
      unchecked: { length: 3 },
    });
  });
});

test("a fault that only a newer firmware knows is the jig's error, and no verdict on the panel", () => {
  const entry = { fault: 250, uptimeMs: 0, measured: 0, min: 0, max: 0 };
  expect(faultError(entry)).toBeInstanceOf(JigError);
  expect(faultError(entry).message).toContain("250");
});
