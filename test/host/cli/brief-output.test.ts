import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { panelbench, readRecord } from "../../cli.js";
import { scratchFolder } from "../../scratch.js";

const PANEL = ["--panel", "B101EW05-V3"];
const RUN = ["run", ...PANEL, "--no-companion"];

/** With a standard output that claims to be a terminal. `CI` keeps the progress bar away. */
function onTerminal(...args) {
  const claim = "data:text/javascript,process.stdout.isTTY=true";
  return spawnSync(process.execPath, ["--import", claim, "bin/panelbench.js", ...args], {
    encoding: "utf8",
    env: { ...process.env, CI: "true" },
  }).stdout;
}

test("on a terminal, run and check print the verdict and what needs attention", () => {
  const out = scratchFolder();
  expect(onTerminal(...RUN, "--out", out).split("\n")).toEqual([
    expect.stringContaining("on the simulated jig"),
    "",
    expect.stringMatching(/^PASS {2}B101EW05-V3, 1 of 1 cycle: \d+ passed/),
    "",
    expect.stringMatching(/^Not measured: EDID wrong or missing at the source; /),
    "Not checked: that the controller keeps running: no companion is fitted.",
    expect.stringMatching(/^Wrote report.json, /),
    expect.stringContaining("--verbose"),
    "",
  ]);
  expect(readRecord(out).outcome).toBe("pass");

  const check = ["check", join(out, "wires.vcd"), ...PANEL];
  const brief = onTerminal(...check);
  expect(brief).toMatch(/^VDD = VDD[^]*^PASS {2}B101EW05-V3, 1 cycle[^]*--verbose/m);
  expect(brief).not.toContain("Verdict");
  expect(onTerminal(...check, "--verbose")).toContain("Verdict");
});

test("--verbose prints on a terminal what a pipe always gets, which ends with the verdict and the cause", async () => {
  const failing = [...RUN, "--fault", "vdd-slow"];
  const { stdout } = await panelbench(...failing);
  expect(stdout).toMatch(/ms {2}VDD on[^]*Verdict[^]*\nFAIL {2}B101EW05-V3, .*\nbroken: .*\n$/);
  expect(onTerminal(...failing, "--verbose")).toBe(stdout);
});

test("--json prints only the record on a terminal too", () => {
  expect(JSON.parse(onTerminal(...RUN, "--json")).outcome).toBe("pass");
});
