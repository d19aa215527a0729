/** Files as sigrok-cli itself writes them. CI installs it and sets REQUIRE_TOOLS; elsewhere it is optional. */
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFile, scratchFolder } from "../../../scratch.js";
import { board, checked, EARLY_LIGHT, lines, sampled, T3, WIRES } from "./captures.js";

const installed = !spawnSync("sigrok-cli", ["--help"]).error;

function sigrok(...args) {
  const path = join(scratchFolder(), "saved");
  execFileSync("sigrok-cli", [...args, "-o", path]);
  return path;
}

function session(changes, { hertz = 50_000, digital = WIRES, columns = "5l" } = {}) {
  const rows = sampled(board(changes), { stepMs: 0.02, digital }).map((row) => row.slice(1).join());
  const format = `csv:samplerate=${hertz}:column_formats=${columns}:header=yes`;
  return sigrok("-I", format, "-i", scratchFile(lines(WIRES.join(), rows)), "-O", "srzip");
}

describe.runIf(installed || process.env.REQUIRE_TOOLS)("sigrok-cli", () => {
  const FORMATS = [
    "srzip",
    "vcd",
    "csv",
    "csv:label=off",
    "csv:time=true",
    "csv:time=true:label=channel:dedup=true",
  ];
  const converted = (path, format) =>
    checked(readFileSync(format === "srzip" ? path : sigrok("-i", path, "-O", format)));

  test.each(FORMATS)(
    "saves as %s a good board that passes, and a bad one that fails",
    async (format) => {
      const good = await converted(session({}), format);
      expect(good).toMatchObject({ outcome: "pass", warned: [], capture: { sampleMs: 0.02 } });
      expect(good.mean(T3)).toBe(275);
      expect(good.mean("PWM frequency")).toBeCloseTo(800, 0);
      const bad = await converted(session(EARLY_LIGHT), format);
      expect([bad.failed, bad.mean(T3)]).toEqual([[T3], 120]);
    },
  );

  test.each(FORMATS)(
    "saves as %s the true times at a period of no whole microseconds",
    async (format) => {
      const result = await converted(session({}, { hertz: 48_000 }), format);
      expect(result.mean(T3)).toBeCloseTo((275 * 50) / 48, 2);
    },
  );

  test("saves a session with analogue channels", async () => {
    const mixed = session({ rampMs: 15 }, { digital: WIRES.slice(2), columns: "2a,3l" });
    const result = await converted(mixed, "srzip");
    expect(result.check("VDD at 10 % to VDD up")).toMatchObject({ verdict: "fail" });
    expect(result.mean("VDD at 10 % to VDD up")).toBeCloseTo(12, 3);
    expect([result.mean("VLED while lit"), result.mean(T3)]).toEqual([12, 275]);
  });
});
