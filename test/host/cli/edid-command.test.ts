import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { toHex } from "../../../core/edid/blocks.js";
import { findPlan } from "../../../host/plan/library.js";
import { findProfile } from "../../../core/profile/library.js";
import { edidOf } from "../../../core/profile/parse.js";
import { panelbench, readRecord } from "../../cli.js";
import { edidOfBlocks } from "../../edids.js";
import { scratchFile, scratchFolder } from "../../scratch.js";

const PANEL = ["--panel", "B116XW02-V0"];
const [one, two] = [edidOfBlocks(1), edidOfBlocks(2)];
/** With the checksum kept right. */
const changed = (at, by) => one.with(at, one[at] + by).with(127, one[127] - by);

test("edid decodes, prints hex and writes bytes", async () => {
  const log = scratchFile(`a: ${toHex(one)}\nb: ${toHex(two)}`);
  const out = join(dirname(log), "x.bin");
  expect(await panelbench("edid", log)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("#2"),
  });
  expect((await panelbench("edid", `${log}#2`, "--out", out)).stdout).toMatch(
    /1366x768 at 60.02 Hz[^]*Block 1 +the maker's own, checksum \w\w, right/,
  );
  expect(new Uint8Array(readFileSync(out))).toEqual(two);
  expect((await panelbench("edid", out, "--hex")).stdout.replace(/\s/g, "")).toBe(toHex(two, ""));
  expect(JSON.parse((await panelbench("edid", out, "--json")).stdout)).toMatchObject({
    manufacturer: "AUO",
    productCode: 0x205c,
    extensions: 1,
  });
});

test.each([
  [changed(12, 5), 0, /Serial number +of this unit +5\n[^]*It is the EDID of/],
  [changed(56, 1), 1, /Descriptor 1 +DIFFERS +1367x768[^]*the profile's +1366x768[^]*but differs/],
  [changed(37, 1), 1, /Bytes +DIFFERS +37: 01/],
  [changed(10, 1), 1, /another model/],
])("with --panel it is compared field by field: %#", async (edid, status, text) => {
  expect(await panelbench("edid", scratchFile(edid), ...PANEL)).toMatchObject({
    status,
    stdout: expect.stringMatching(text),
  });
});

test("a base block without its extensions is decoded, but not converted; no input is overwritten", async () => {
  const path = scratchFile(two.subarray(0, 128));
  expect(await panelbench("edid", path)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("short from offset 128"),
  });
  expect(await panelbench("edid", path, "--hex")).toMatchObject({ status: 2, stdout: "" });
  expect((await panelbench("edid", path, "--out", path)).stderr).toContain("would replace");
});

test("--from-panel reads the attached panel's ROM", async () => {
  expect((await panelbench("edid", "--from-panel", ...PANEL)).status).toBe(0);
  const other = await panelbench(
    "edid",
    "--from-panel",
    ...PANEL,
    "--attach",
    "B140RW01-V1",
    "--hex",
  );
  expect([other.status, other.stdout.replace(/\s/g, "")]).toEqual([
    1,
    toHex(edidOf(findProfile("B140RW01-V1")), ""),
  ]);
  expect((await panelbench("edid", "--from-panel", "--no-isolator")).stderr).toContain(
    "no isolator",
  );
  expect((await panelbench("edid")).stderr).toContain("needs a file");
});

test("a bad EDID is served only with the flag, and the record says so", async () => {
  const [bad, out] = [scratchFile(two.with(127, 0)), scratchFolder()];
  expect((await panelbench("run", ...PANEL, "--edid", bad)).stderr).toMatch(
    /offset 127.*--allow-bad-edid/,
  );
  const run = await panelbench("run", ...PANEL, "--edid", bad, "--allow-bad-edid", "--out", out);
  expect([run.status, run.stdout]).toEqual([0, expect.stringContaining("served bad on purpose")]);
  expect(readRecord(out).ddc.edidHex).toBe(toHex(two.with(127, 0), ""));
});

test("a profile and a plan take an EDID in any form too", () => {
  const folder = scratchFolder();
  const write = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
  const source = `{${Array.from(two, (byte) => `0x${toHex([byte])}`)}}`;
  write("panel.c", source);
  for (const edid of ["panel.c", source, [source], Buffer.from(two).toString("base64")]) {
    const path = write("mine.json", JSON.stringify({ ...findProfile(PANEL[1]), edid }));
    expect(edidOf(findProfile(path))).toEqual(two);
  }
  write("short.txt", toHex(one.subarray(0, 100)));
  expect(() => findPlan(write("a.yaml", "steps: [{edid: short.txt}]"))).toThrow("allowBad: true");
  expect(
    findPlan(write("a.yaml", "steps: [{edid: short.txt, allowBad: true}]")).edidFiles["short.txt"],
  ).toHaveLength(200);
});
