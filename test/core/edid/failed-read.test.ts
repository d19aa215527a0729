import { expect, test } from "vitest";
import { HEADER, hexRows } from "../../../core/edid/blocks.js";
import { parseEdid } from "../../../core/edid/parse.js";
import { panelbench } from "../../cli.js";
import { edidOfBlocks } from "../../edids.js";

const EDID = edidOfBlocks(1);
const filled = (level, start: Iterable<number> = [], length = 128) =>
  Uint8Array.from([...start, ...Array(length).fill(level)].slice(0, length));
const rowsOf = (bytes, lead) =>
  hexRows(bytes)
    .map((row, at) => lead(at) + row.toLowerCase())
    .join("\n");
const dmesg = (bytes, mark) => rowsOf(bytes, (at) => `[   13.86783${at}] \t${mark} `);
const i2cdump = (bytes) =>
  `     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f\n${rowsOf(bytes, (at) => `${at.toString(16)}0: `)}`;
const read = (content, choice = {}) =>
  parseEdid(Buffer.from(content), { allowBadBy: "--allow", ...choice });
const oneBitWrong = EDID.map((byte, at) => (at === 40 ? byte ^ 4 : byte));

test.each([
  ["raw FF", filled(0xff), /block 0 is all FF,/],
  ["raw zeros", filled(0, [], 256), /block 0 is all 00,/],
  ["FF in hex", hexRows(filled(0xff)).join("\n"), /block 0 is all FF,/],
  ["zeros in hex", hexRows(filled(0)).join("\n"), /block 0 is all 00,/],
  ["a header and zeros", filled(0, HEADER), /all 00 from offset 7/],
  ["a read that stops", filled(0xff, EDID.subarray(0, 80)), /all FF from offset 80/],
  ["a dead extension", filled(0xff, edidOfBlocks(2).subarray(0, 128), 256), /block 1 is all FF,/],
  ["the kernel's ZERO", dmesg(filled(0), "[00] ZERO"), /Linux rejected block 0 at line 1/],
  ["the kernel's BAD", dmesg(oneBitWrong, "[00] BAD "), /Linux rejected block 0/],
  ["an older kernel's dump", `Raw EDID:\n${dmesg(filled(0xff), "")}`, /line 2 has no header/],
  ["the kernel's message", "[ 1.2] EDID block 0 is all zeroes", /line 1 says/],
  ["i2cdump of a blank ROM", i2cdump(filled(0xff, [], 256)), /line 2 has no header/],
  ["i2cdump without an answer", i2cdump(filled(0xff)).replaceAll("ff", "XX"), /line 2 has XX/],
  ["i2cdump with one gap", i2cdump(EDID).replace("30: 01 01", "30: 01 XX"), /line 5 has XX/],
  ["hexdump", `0000000 ${"ffff ".repeat(8)}\n*\n0000100`, /no header/],
])("%s is a failed read", (_, content, message) => {
  expect(() => read(content)).toThrow(message);
  expect(() => read(content)).toThrow(/the read failed/);
  expect(() => read(content)).not.toThrow(/checksum|--allow/);
});

test("a wrong checksum is no failed read, even behind empty descriptors", () => {
  for (const bytes of [oneBitWrong, filled(0, EDID.subarray(0, 72))])
    expect(() => read(bytes)).toThrow(/has the checksum .* --allow takes it/);
});

test("a valid EDID is read, whatever failed beside it", () => {
  const text = `${i2cdump(EDID)}\n80: ${"XX ".repeat(16)}\n${dmesg(filled(0), "[00] ZERO")}`;
  expect(read(text).bytes).toEqual(EDID);
});

test("a blank ROM can still be served to a source on purpose", () => {
  expect(read(filled(0xff), { allowBad: true }).bytes).toEqual(filled(0xff));
});

test("edid exits 2 on a failed read, and offers no repair", async () => {
  const { status, stderr } = await panelbench("edid", "test/fixtures/edid-forms/dmesg-ff-all.txt");
  expect(status).toBe(2);
  expect(stderr).toMatch(/the read failed: block 0 is all FF from offset 8/);
  expect(stderr).not.toMatch(/checksum|--allow-bad-edid/);
});
