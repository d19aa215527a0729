import { expect, test } from "vitest";
import { toHex } from "../../../core/edid/blocks.js";
import { parseEdid } from "../../../core/edid/parse.js";
import { edidOfBlocks } from "../../edids.js";

const [one, two] = [edidOfBlocks(1), edidOfBlocks(2)];
const parse = (content) => parseEdid(new Uint8Array(Buffer.from(content))).bytes;

test.each([
  ["raw", one],
  ["padded with FF", [...one, ...Array(128).fill(0xff)]],
  ["padded with zeros", [...one, ...Array(128).fill(0)]],
  ["a ROM that wraps", [...one, ...one]],
  ["one line of hex", toHex(one, "").toLowerCase()],
  ["a list with 0x", `0x${toHex(one, ",\r\n0x")},`],
  ["UTF-16", Buffer.from(`\ufeff${toHex(one)}`, "utf16le")],
])("an EDID is read from %s", (_, content) => {
  expect(parse(content)).toEqual(one);
});

test.each([
  ["holds 100 bytes", one.slice(0, 100)],
  ["starts with 01 FF", one.with(0, 1)],
  ["block 1 has the checksum", two.with(200, 0)],
  ["declares 256 bytes, but ends after 128", two.slice(0, 128)],
  ["declares 128 bytes, but 128 others follow", [...one, ...two.slice(128)]],
  ["the jig serves at most 1024", edidOfBlocks(9)],
  ['line 2 has "F" where', "00 FF\nF FF"],
])("a bad one is refused: %s", (message, content) => {
  expect(() => parse(content)).toThrow(message);
});
