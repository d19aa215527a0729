import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { problemOf, toHex } from "../../../core/edid/blocks.js";
import { identityText } from "../../../core/edid/identity.js";
import { parseEdid } from "../../../core/edid/parse.js";
import { corpus, edidOfBlocks, hasSamples, NEEDS_SAMPLES } from "../../edids.js";

const EDID = edidOfBlocks(1);
const read = (text) => parseEdid(Buffer.from(text));
const hex = (value) => toHex([value]);
const range = (count, first = 0, step = 1) =>
  Array.from({ length: count }, (_, at) => first + at * step);

const ENTRIES = {
  "hex alone": (at, value) => `${hex(at)} ${hex(value)}`,
  "names of any length": (at, value) =>
    `${hex(at)}h  ${["Header", "Timing 10 low bits", ""][at % 3]}  ${hex(value)}`,
  "decimal addresses": (at, value) => `${at} | Field | 0x${hex(value)} |`,
  "three values": (at, value) =>
    `${hex(at)}\tField\t${hex(value)}\t${value.toString(2).padStart(8, "0")}\t${value}`,
};
/** The addresses in each line. */
const down = (parts, lines, first = 0) => range(lines, first).map((at) => range(parts, at, lines));
const ORDERS = {
  "two parts": down(2, 64),
  "three uneven parts": down(3, 43),
  "four parts": down(4, 32),
  "pages of different lengths": [...down(2, 40), [], ...down(2, 24, 80)],
  "addresses along the line": range(32, 0, 4).map((at) => range(4, at)),
};

function tableOf(edid, lines, entry) {
  const lineOf = (addresses) =>
    addresses
      .filter((at) => at < edid.length)
      .map((at) => entry(at, edid[at]))
      .join("   ") || "Page 12 of 30";
  return ["Address Name Value Address Name Value", ...lines.map(lineOf)].join("\n");
}

test("a datasheet's table in two parts is decoded", () => {
  const { bytes } = read(readFileSync("test/fixtures/edid-forms/side-by-side.txt"));
  expect(identityText(bytes)).toMatch(/^EXA 1070/);
});

test.each(
  Object.keys(ORDERS).flatMap((order) => Object.keys(ENTRIES).map((entry) => [order, entry])),
)("a table with %s and %s is read", (order, entry) => {
  expect(read(tableOf(EDID, ORDERS[order], ENTRIES[entry])).bytes).toEqual(EDID);
});

test("a value that equals the address beside it is still a value", () => {
  const edid = Uint8Array.from(EDID);
  for (const at of [0x20, 0x21, 0x48, 0x60, 0x62]) {
    edid[127] += edid[at] - (at | 0x40);
    edid[at] = at | 0x40;
  }
  for (const entry of Object.values(ENTRIES))
    for (const lines of [down(2, 64), down(4, 32)])
      expect(read(tableOf(edid, lines, entry)).bytes).toEqual(edid);
});

test("an extension block may stand beside the base block", () => {
  const edid = edidOfBlocks(2);
  expect(read(tableOf(edid, down(2, 128), ENTRIES["hex alone"])).bytes).toEqual(edid);
});

test("a spoilt cell and a lost line are named by their addresses", () => {
  const text = tableOf(EDID, down(2, 64), ENTRIES["hex alone"]);
  expect(() => read(text.replace(/^(20 .. +60) ../m, "$1 ??"))).toThrow(/no readable row 60$/);
  expect(() => read(text.replace(/^20 ../m, "20 ??"))).toThrow(/no readable row 20$/);
  expect(() => read(text.replace(/^20 .*\n/m, ""))).toThrow(/no readable rows 20, 60$/);
});

test.skipIf(!hasSamples)(`real EDIDs are read from such tables (${NEEDS_SAMPLES})`, () => {
  const entries = Object.values(ENTRIES);
  for (const [at, [name, edid]] of corpus().slice(0, 100).entries()) {
    if (problemOf(edid)) continue;
    const parts = 2 + (at % 3);
    const lines = down(parts, Math.ceil(edid.length / parts));
    const text = tableOf(edid, lines, entries[at % entries.length]);
    expect(read(text).bytes, name).toEqual(parseEdid(edid).bytes);
  }
});
