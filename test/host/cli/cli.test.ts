import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { toHex } from "../../../core/edid/blocks.js";
import { findProfile } from "../../../core/profile/library.js";
import { panelbench, readRecord, spawnPanelbench } from "../../cli.js";
import { edidOfBlocks } from "../../edids.js";
import { BUILT_IN, gap, withGaps } from "../../profiles.js";
import { scratchFile, scratchFolder } from "../../scratch.js";

const V3 = ["--panel", "B101EW05-V3"];

test("panels lists them all, shows one, and prints JSON that loads again", async () => {
  expect((await panelbench("panels")).stdout.match(/^\S+/gm)).toEqual(["Panel", ...BUILT_IN]);
  expect((await panelbench("panels", "b131hw02 v0")).stdout).toMatch(
    /VDD up to HPD high +0\.\.200 +limit +borrowed/,
  );
  expect(JSON.parse((await panelbench("panels", "--json")).stdout)).toHaveLength(BUILT_IN.length);
  const path = scratchFile((await panelbench("panels", "B140RW01-V1", "--json")).stdout);
  expect(findProfile(path)).toEqual(findProfile("B140RW01-V1"));
});

test("run tells each step and each gap, and two runs write identical traces", async () => {
  const [first, second] = [scratchFolder(), scratchFolder()];
  const { status, stdout } = spawnPanelbench("run", ...V3, "--cycles", "2", "--out", first);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /read EDID bytes 0 to 127[^]*VDD on[^]*duty 22.5 %[^]*DCR_EN on[^]*VDD is down/,
  );
  expect(stdout).toMatch(
    /^T7 +VDD down to VDD at 10 % +limit +inferred +>= 500 +50\d\.\d\d\.\.\S+ +pass$/m,
  );
  expect(readRecord(first)).toMatchObject({
    formatVersion: 1,
    outcome: "pass",
    cycles: { completed: 2 },
  });
  await panelbench("run", ...V3, "--cycles", "2", "--out", second);
  for (const name of ["wires.vcd", "ddc.vcd"]) {
    expect(readFileSync(join(first, name)).equals(readFileSync(join(second, name)))).toBe(true);
  }
});

test("wires.vcd has the rails in volts every 100 µs of a ramp, and every PWM pulse", async () => {
  const folder = scratchFolder();
  await panelbench("run", ...V3, "--out", folder);
  const [header, body] = readFileSync(join(folder, "wires.vcd"), "utf8").split(
    "$enddefinitions $end",
  );
  const variables = [...header.matchAll(/\$var (\w+) \d+ \w (\w+)/g)].map(
    ([, type, name]) => `${type} ${name}`,
  );
  expect(variables).toEqual([
    "real VDD",
    "real VLED",
    ...["VIDEO", "PWM", "LED_EN", "DCR_EN", "HPD"].map((name) => `wire ${name}`),
  ]);
  const ramp = [...body.matchAll(/#(\d+)\nr([\d.]+) a/g)].slice(1, 29);
  expect(ramp.map(([, ns]) => ns - ramp[0][1])).toEqual(ramp.map((_, at) => at * 100_000));
  expect(ramp.at(-1)[2]).toBe("3.28");
  expect(body.match(/^1d$/gm).length).toBeGreaterThan(400);
});

test("a run without the companion leaves no ddc.vcd, not even an earlier run's", async () => {
  const folder = scratchFolder();
  await panelbench("run", ...V3, "--out", folder);
  const { status, stdout } = await panelbench("run", ...V3, "--no-companion", "--out", folder);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^EDID wrong.*not measured$/m);
  expect(readdirSync(folder).sort()).toEqual([
    "junit.xml",
    "report.html",
    "report.json",
    "wires.vcd",
  ]);
});

test.each(["10", "400"])("--edid shows 1 KB to a source at %s kHz", async (khz) => {
  const [edid, folder] = [edidOfBlocks(8), scratchFolder()];
  expect(
    (await panelbench("run", ...V3, "--edid", scratchFile(edid), "--ddc-khz", khz, "--out", folder))
      .status,
  ).toBe(0);
  const { ddc } = readRecord(folder);
  expect(ddc).toMatchObject({ khz: Number(khz), edidHex: toHex(edid, "") });
  const bitUs = (ddc.reads[2].timeUs - ddc.reads[1].timeUs) / (131 * 9);
  expect(bitUs * khz).toBeGreaterThan(990);
  expect(bitUs * khz).toBeLessThan(1010);
});

test("a profile's path works as a panel, and its text cannot steer the terminal", async () => {
  const profile = { ...withGaps([gap("VDD.rise90", "VIDEO.on", 70)]), name: "evil\u001b[2J" };
  const { status, stdout } = await panelbench(
    "run",
    "--panel",
    scratchFile(JSON.stringify(profile)),
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/VDD up to video on.* 7[0-2]\.\d\d +pass/);
  expect(stdout).not.toContain("\u001b");
});

test("a panel that fails exits 1, and still gets its files", async () => {
  const folder = scratchFolder();
  // The simulated panel raises HPD sooner than this.
  const profile = withGaps([gap("VDD.rise10", "HPD.on", 150)], { base: "B131HW02-V0" });
  const { status, stdout } = await panelbench(
    "run",
    "--panel",
    scratchFile(JSON.stringify(profile)),
    "--out",
    folder,
  );
  expect(status).toBe(1);
  expect(stdout).toContain("FAIL VDD at 10 % to HPD high");
  expect(readRecord(folder).outcome).toBe("fail");
});

test.each([
  [[], "Usage:"],
  [["fly"], "unknown command"],
  [["run"], "--panel"],
  [["run", "--panel", "B999"], "neither a file nor a known panel"],
  [["run", "--panel", "missing.json"], "missing.json: cannot be read: there is no such file"],
  [["run", ...V3, "--cycles", "0"], "from 1 to"],
  [["run", ...V3, "--cycles", "1.5"], "whole number"],
  [["run", ...V3, "--ddc-khz", "1000"], "from 1 to 400"],
  [["run", ...V3, "--edid", "panels"], "it is a folder"],
  [["run", ...V3, "--edid", "package.json"], "package.json: holds no EDID"],
  [["run", ...V3, "--no-companion", "--edid", "x.bin"], "need the companion"],
  [["run", ...V3, "--out", "package.json"], "cannot be written"],
  [["run", ...V3, "--image", "x.uf2"], "need each other"],
  [["run", ...V3, "--image", "package.json", "--bootrom", "x"], "package.json: is not a UF2 file"],
  [
    ["run", ...V3, "--image", "companion/companion.uf2", "--bootrom", "package.json"],
    "is not an RP2040 boot ROM",
  ],
  [["run", ...V3, "--port", "/dev/x", "--no-companion"], "leave out --port"],
  [["status"], "name a real jig with --port"],
  [["dim", ...V3], "dim needs"],
  [["dim", "half", ...V3], "must be a percentage"],
  [["image", "--board", "uno", "--out", "x"], "Allowed choices are"],
])("%j exits 2 and names the cause", async (args, cause) => {
  const { status, stderr } = await panelbench(...args);
  expect(status).toBe(2);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("without --port, on drives a simulated jig", async () => {
  const { status, stdout } = await panelbench("on", ...V3);
  expect(status).toBe(0);
  expect(stdout).toMatch(/ends with this command[^]*Panel +lit/);
});

test("a port that is not there, or is no port, exits 3", async () => {
  const missing = spawnPanelbench("status", "--port", join(scratchFolder(), "tty"));
  expect([missing.status, missing.stderr]).toEqual([3, expect.stringContaining("no such device")]);
  expect((await panelbench("status", "--port", scratchFile(""))).status).toBe(3);
});
