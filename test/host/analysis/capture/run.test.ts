import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkCapture } from "../../../../host/analysis/capture/check-capture.js";
import { panelbench, readRecord } from "../../../cli.js";
import { within } from "../../../firmware/bench.js";
import { PANELS } from "../../../profiles.js";
import { scratchFile, scratchFolder } from "../../../scratch.js";
import { board, csv, EARLY_LIGHT, WIRES } from "./captures.js";

const NOT_ON_THE_WIRES = /EDID|DDC|before power|panel attached/;

/** A rail that droops has two levels, and each judge may take its 10 % and 90 % from another. */
function nearly(value) {
  if (typeof value === "number") return within(value, 0.02);
  if (Array.isArray(value)) return value.map(nearly);
  if (typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, nearly(one)]));
}

async function expectAgreement(trace, ...flags) {
  const folder = scratchFolder();
  await panelbench("run", ...flags, "--out", folder);
  const run = readRecord(folder);
  const record = await checkCapture(join(folder, trace), { profile: run.profile });
  const judged = JSON.parse(JSON.stringify(record));
  const comparable = (checks) =>
    checks
      .filter(({ name }) => !name.endsWith("once settled") && !NOT_ON_THE_WIRES.test(name))
      // The recording's file has neither the pulses that the companion timed, nor its ADC's calibration.
      .filter(({ unit }) => trace === "wires.vcd" || unit === "ms");
  expect(comparable(judged.checks)).toEqual(nearly(comparable(run.checks)));
  expect(judged.timing).toEqual(nearly(run.timing));
  expect(judged.stretchedPwmPeriods).toBe(run.stretchedPwmPeriods);
  return record;
}

describe("check agrees with run", () => {
  test.each(PANELS.flatMap((panel) => [panel, `${panel} --no-companion`]))(
    "on wires.vcd of %s",
    async (flags) => {
      const record = await expectAgreement(
        "wires.vcd",
        "--cycles",
        "2",
        "--panel",
        ...flags.split(" "),
      );
      expect(record).toMatchObject({ outcome: "pass", cycles: { seen: 2 } });
    },
  );

  test.each([
    ["vdd-slow", PANELS[0]],
    ["vdd-sag", PANELS[1]],
    ["vdd-short", PANELS[2]],
    ["no-hpd", PANELS[3]],
    ["vled-short", PANELS[4]],
  ])("on the failure by %s", async (fault, panel) => {
    const record = await expectAgreement("wires.vcd", "--panel", panel, "--fault", fault);
    expect(record.outcome).toBe("fail");
  });

  test.each([PANELS[0], PANELS[3]])("on recorded.vcd of %s", async (panel) => {
    const record = await expectAgreement("recorded.vcd", "--panel", panel, "--evidence", "jig");
    expect(record.outcome).toBe("pass");
    expect(record.checks.find(({ name }) => name === "PWM duty").verdict).toBe("not-measured");
  });
});

describe("the command", () => {
  const check = (path, ...flags) => panelbench("check", path, "--panel", PANELS[0], ...flags);
  const good = csv(board(), { digital: WIRES });

  test("exits 0 on a pass, and says how much of it was not measured", async () => {
    const { status, stdout } = await check(scratchFile(good));
    expect(status).toBe(0);
    expect(stdout).toMatch(/T1 +VDD at 10 % to VDD up .* not measured/);
    expect(stdout).toMatch(
      /^PASS .*\nThis is a pass only of what was measured: 13 of the 23 limits/m,
    );
  });

  test("exits 1 on a broken gap, and prints nothing but the record with --json", async () => {
    const path = scratchFile(csv(board(EARLY_LIGHT)).replace("LED_EN", "D4"), "board.csv");
    const out = scratchFolder();
    const labels = ["--serial", "A17", "--station", "bench 2"];
    const { status, stdout } = await check(
      path,
      "--map",
      "led_en=d4",
      "--json",
      "--out",
      out,
      ...labels,
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toEqual(readRecord(out));
    expect(readRecord(out)).toMatchObject({
      outcome: "fail",
      cause: "broken: video on to LED_EN high",
      evidence: "capture",
      serial: "A17",
      station: "bench 2",
      capture: { file: "board.csv", format: "CSV", sampleMs: 0.1 },
    });
  });

  test("exits 2 on bad input, with one line and no files", async () => {
    const out = scratchFolder();
    const { status, stdout, stderr } = await check(scratchFile("Dear reader\n"), "--out", out);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/^panelbench: .*has no rows of numbers.*\n$/);
    expect(readdirSync(out)).toEqual([]);
    expect((await check(scratchFile(good), "--map", "VCC=D0")).status).toBe(2);
  });

  test.each([
    ["wires.vcd", 0],
    ["report.json", 2],
  ])("leaves a capture named %s in the folder of --out as it is", async (name, status) => {
    const path = join(scratchFolder(), name);
    writeFileSync(path, good);
    expect((await check(path, "--out", join(path, ".."))).status).toBe(status);
    expect(readFileSync(path, "utf8")).toBe(good);
  });
});
