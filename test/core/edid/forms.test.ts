import { existsSync, readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseEdid } from "../../../core/edid/parse.js";
import { InputError } from "../../../core/errors.js";
import { findProfile } from "../../../core/profile/library.js";
import { edidOf } from "../../../core/profile/parse.js";
import { edidOfBlocks, hasSamples, NEEDS_SAMPLES, SAMPLES } from "../../edids.js";

const [one, two] = [edidOfBlocks(1), edidOfBlocks(2)];
const find = (content, choice) => parseEdid(new Uint8Array(Buffer.from(content)), choice);
const hex = (value, digits = 2) => value.toString(16).padStart(digits, "0");
const pairs = (bytes, between = " ") => Array.from(bytes, (byte) => hex(byte)).join(between);
const listed = (bytes, form) => Array.from(bytes, form).join(", ");
const ascii = (bytes) =>
  Buffer.from(bytes)
    .toString("latin1")
    .replace(/[^ -~]/g, ".");
const wrapped = (text, width) => text.match(new RegExp(`.{1,${width}}`, "g"));
const swapped = (bytes) => wrapped(pairs(Buffer.from(bytes).swap16(), ""), 4).join(" ");

function rows(edid, width, line) {
  const count = Math.ceil(edid.length / width);
  return Array.from({ length: count }, (_, row) =>
    line(edid.subarray(row * width, (row + 1) * width), row * width),
  ).join("\n");
}

const python = (byte) =>
  byte === 10
    ? "\\n"
    : /[\\']/.test(ascii([byte]))
      ? `\\${ascii([byte])}`
      : byte >= 32 && byte < 127
        ? ascii([byte])
        : `\\x${hex(byte)}`;
const table = (e) =>
  rows(
    e,
    1,
    ([b], at) =>
      `${hex(at).toUpperCase()}\tField ${at} of 10\t${hex(b).toUpperCase()}\t${b.toString(2).padStart(8, "0")}\t${b}`,
  );

const FORMS = {
  "hexdump -C": (e) =>
    rows(
      e,
      16,
      (r, at) =>
        `${hex(at, 8)}  ${pairs(r.subarray(0, 8))}  ${pairs(r.subarray(8))}  |${ascii(r)}|`,
    ),
  "hexdump's words": (e) =>
    `${rows(e, 16, (r, at) => `${hex(at, 7)} ${swapped(r)}`)}\n${hex(e.length, 7)}`,
  "od's octal offsets": (e) =>
    rows(e, 16, (r, at) => `${at.toString(8).padStart(7, "0")} ${pairs(r)}`),
  xxd: (e) =>
    rows(e, 16, (r, at) => `${hex(at, 8)}: ${wrapped(pairs(r, ""), 4).join(" ")}  ${ascii(r)}`),
  "xxd -p": (e) => wrapped(pairs(e, ""), 60).join("\n"),
  "a terminal's wrapping": (e) => wrapped(`EDID=${pairs(e, "")}`, 79).join("\n"),
  i2cdump: (e) => rows(e, 16, (r, at) => `${hex(at)}: ${pairs(r)}    ${ascii(r)}`),
  "a kernel's log": (e) =>
    rows(
      e,
      16,
      (r, at) =>
        `Mar 10 12:34:56 pc kernel: [  5.${at}] \t[00] GOOD ${pairs(r)}${at === 32 ? "\nMar 10 12:34:56 pc usb 1-1: reset" : ""}`,
    ),
  "a coloured log": (e) => rows(e, 16, (r) => `\x1b[32m10:11:12\x1b[0m ${pairs(r)}`),
  "DOS debug": (e) =>
    rows(
      e,
      16,
      (r, at) => `1A2B:${hex(256 + at, 4)}  ${pairs(r.subarray(0, 8))}-${pairs(r.subarray(8))}`,
    ),
  "blocks under rulers": (e) =>
    rows(
      e,
      128,
      (b, at) =>
        `Block ${at / 128}\n   ${pairs(Array(16).keys())}\n${rows(b, 16, (r, offset) => `${hex(offset)} | ${pairs(r)}`)}\n`,
    ),
  "ten bytes a row": (e) => rows(e, 10, (r, at) => `${String(at).padStart(3, "0")} | ${pairs(r)}`),
  "a field on each line": (e) =>
    `${pairs(e.subarray(0, 8))} header\n${pairs(e.subarray(8, 10))} maker\n${rows(e.subarray(10), 7, (r) => `${pairs(r)} more`)}`,
  "unpadded hex": (e) => rows(e, 16, (r) => Array.from(r, (b) => hex(b, 1)).join(" ")),
  "a .reg file": (e) =>
    Buffer.from(
      `\ufeff"EDID"=hex:${wrapped(pairs(e, ","), 75).join("\\\r\n  ")}\r\n"Other"=hex:01,02`,
      "utf16le",
    ),
  "reg query": (e) => `    EDID    REG_BINARY    ${pairs(e, "").toUpperCase()}`,
  "an .inf file": (e) =>
    rows(
      e,
      128,
      (b, at) => `HKR,EDID_OVERRIDE,"${at / 128}",0x01,${listed(b, (x) => `0x${hex(x)}`)}`,
    ),
  "PowerShell's list": (e) => `EDID : {${e.join(", ")}}`,
  "PowerShell's column": (e) => e.join("\r\n"),
  BitConverter: (e) => pairs(e, "-").toUpperCase(),
  "Java's signed bytes": (e) => `[${new Int8Array(e).join(", ")}]`,
  ioreg: (e) => `| |   "IODisplayEDID" = <${pairs(e, "")}>\n| |   "Other" = <0011223344556677>`,
  "NSData's groups": (e) => `<${wrapped(pairs(e, ""), 8).join(" ")}>`,
  "a plist": (e) =>
    `<data>\n\t${wrapped(Buffer.from(e).toString("base64"), 68).join("\n\t")}\n</data>`,
  "JSON's hex": (e) => JSON.stringify({ edid: rows(e, 16, (r) => pairs(r)) }),
  "a device tree": (e) => `edid = [${rows(e, 8, (r) => `\t${pairs(r)}`).trim()}];`,
  "C with comments": (e) =>
    `u8 e[0x80] = {\n${rows(e, 5, (r, at) => `/* 0x${hex(at)} */ ${listed(r, (b) => (b > 64 && b < 91 ? `'${ascii([b])}'` : b ? `0x${hex(b)}` : "0"))}, // 0x12, 3,`)}\n};\nint x = 0x05;`,
  "a Python list": (e) =>
    `EDID = [\n${rows(e, 1, ([b], at) => `    0x${hex(b)},  # byte ${at}, 0x10`)}\n]`,
  "an assembler": (e) =>
    rows(e, 8, (r) => `\tdb ${listed(r, (b) => `${hex(b, b > 159 ? 3 : 2)}h`)} ; 12h`),
  "gdb's memory": (e) =>
    rows(
      e,
      8,
      (r, at) =>
        `0x${hex(0x4040a0 + at, 6)} <edid+${at}>:\t${Array.from(r, (b) => `0x${hex(b)}`).join("\t")}`,
    ),
  "Python's bytes": (e) => `>>> edid\nb'${Array.from(e, python).join("")}'`,
  "C's strings": (e) =>
    rows(
      e,
      16,
      (r) => `  "${Array.from(r, (b) => `\\${b.toString(8).padStart(3, "0")}`).join("")}"`,
    ),
  "a table": (e) => `Address\tFunction\tHEX\tBIN\tDEC\n${table(e)}`,
  "a table with decimal addresses": (e) =>
    rows(e, 1, ([b], at) => `| ${at} | ${hex(b)} | ${b} | 16 bits |`),
  "a spreadsheet of hex alone": (e) => rows(e, 1, ([b], at) => `0x${hex(at)};Byte;0x${hex(b)}`),
  "od's octal bytes": (e) =>
    rows(
      e,
      16,
      (r, at) =>
        `${at.toString(8).padStart(7, "0")} ${Array.from(r, (b) => b.toString(8).padStart(3, "0")).join(" ")}`,
    ),
  "od's octal words": (e) =>
    rows(
      e,
      16,
      (r, at) =>
        `${at.toString(8).padStart(7, "0")} ${Array.from(new Uint16Array(r.slice().buffer), (w) => w.toString(8).padStart(6, "0")).join(" ")}`,
    ),
  "a grid with 0x": (e) => rows(e, 16, (r, at) => [at, ...r].map((b) => `0x${hex(b)}`).join("\t")),
  "an array of rows": (e) => `{${rows(e, 16, (r) => `{${listed(r, (b) => `0x${hex(b)}`)}},`)}};`,
  "quoted base64": (e) =>
    wrapped(Buffer.from(e).toString("base64"), 64)
      .map((line) => `  "${line}"`)
      .join("\n"),
  "a spreadsheet without zeros": (e) =>
    rows(
      e,
      1,
      ([b], at) => `${at ? "" : "Header "}${hex(at, 1)},Field,${hex(b, 1)},${b.toString(2)},${b}`,
    ),
  "a byte on each line of a log": (e) =>
    rows(e, 1, ([b], at) => `EDID[0x${hex(at)}] = 0x${hex(b)}`),
  "Intel HEX": (e) =>
    `${rows(e, 16, (r, at) => {
      const record = [16, at >> 8, at & 255, 0, ...r];
      return `:${pairs([...record, -record.reduce((a, b) => a + b) & 255], "")}`;
    })}\n:00000001FF`,
  "a firmware image": (e) => Buffer.concat([Buffer.alloc(5000, 0xa5), e, Buffer.alloc(300, 0x11)]),
  "UTF-16 without a mark": (e) => Buffer.from(`液晶\n${pairs(e)}`, "utf16le").swap16(),
  "UTF-32": (e) =>
    Buffer.from(Uint32Array.from(`\ufeff${pairs(e)}`, (c) => c.charCodeAt(0)).buffer),
  "a code page": (e) => Buffer.from(`Gr\xf6\xdfe:\n${rows(e, 16, (r) => pairs(r))}`, "latin1"),
};

/** Any content, with the right header, count and checksums. Runs of equal bytes are common in real ones. */
const anyEdid = fc
  .tuple(
    fc.constantFrom(1, 1, 2),
    fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x20, 0x30, 0x41)), {
      minLength: 256,
      maxLength: 256,
    }),
  )
  .map(([blocks, bytes]) => {
    const edid = Uint8Array.from(bytes.slice(0, 128 * blocks));
    edid.set(one.subarray(0, 8));
    edid[18] = 1;
    edid[126] = blocks - 1;
    for (let end = 127; end < edid.length; end += 128)
      edid[end] = -edid.subarray(end - 127, end).reduce((sum, byte) => sum + byte);
    return edid;
  });

describe.each(Object.entries(FORMS))("an EDID as %s", (_, write) => {
  test("is read, whatever it holds", () => {
    const property = fc.property(
      anyEdid,
      (edid) => void expect(find(write(edid)).bytes).toEqual(edid),
    );
    fc.assert(property, { seed: 6, numRuns: 25, endOnFailure: true, examples: [[one], [two]] });
  });

  test("is never misread when a piece of it is lost or mistyped", () => {
    const content = Buffer.from(write(two));
    const edit = fc.tuple(
      fc.nat(content.length),
      fc.nat(40),
      fc.stringMatching(/^[0-9a-fO \n,]{0,2}$/),
    );
    const property = fc.property(edit, ([at, cut, typed]) => {
      const spoilt = Buffer.concat([
        content.subarray(0, at),
        Buffer.from(typed),
        content.subarray(at + cut),
      ]);
      expect([two, "refused"]).toContainEqual(outcomeOf(spoilt));
    });
    fc.assert(property, { seed: 6, numRuns: 40, endOnFailure: true });
  });
});

function outcomeOf(content) {
  try {
    return find(content).bytes;
  } catch (error) {
    if (error instanceof InputError) return "refused";
    throw error;
  }
}

test("any bytes, and any heap of pieces of dumps, give an EDID or a clear error", () => {
  const pieces = [
    "00 ff ff ff ff ff ff 00 ",
    "0x00,0xff,",
    "0xff,",
    "\n",
    "*\n",
    "10: ",
    "/*",
    "'",
    "AP///////wA",
    "\\x00\\xff",
    "01 FF 255\n",
    pairs(one),
  ];
  const content = fc.oneof(
    fc.uint8Array({ maxLength: 600, size: "max" }),
    fc
      .array(fc.constantFrom(...pieces), { maxLength: 60, size: "max" })
      .map((some) => some.join("")),
  );
  const property = fc.property(
    content,
    (bytes) => void expect([one, "refused"]).toContainEqual(outcomeOf(bytes)),
  );
  fc.assert(property, { seed: 6, numRuns: 1000 });
});

test("hexdump's star stands for the rows that it repeats", () => {
  const edid = two.map((byte, at) => (at < 129 ? byte : at === 255 ? -two[128] : 0));
  const lines = FORMS["hexdump -C"](edid).split("\n");
  expect(find([...lines.slice(0, 10), "*", lines[15], "00000100"].join("\n")).bytes).toEqual(edid);
});

test("several are listed to choose from, and repeats count once", () => {
  const other = edidOf(findProfile("B131HW02-V0"));
  const dump = (edid) => `EDID:\n${rows(edid, 16, (r) => pairs(r, ""))}\n`;
  expect(find(dump(two) + dump(two.subarray(0, 128)) + dump(two)).bytes).toEqual(two);
  expect(() => find(dump(one) + dump(other) + dump(one))).toThrow(
    /2 different[^]*#1 {2}line 2: AUO 205C[^]*#2 {2}line 11: MS_/,
  );
  expect(find(dump(one) + dump(other), { number: 2 }).bytes).toEqual(other);
  expect(find([...one, ...other], { number: 2 }).bytes).toEqual(other);
  expect(() => find(dump(one), { number: 2 })).toThrow("holds one EDID");
});

test("a bad one is taken as it is only when that is asked for, and one with a hole never", () => {
  for (const bad of [one.with(127, 0), two.slice(0, 200)]) {
    expect(() => find(pairs(bad))).toThrow(/offset (127|200)/);
    expect(find(pairs(bad), { allowBad: true }).bytes).toEqual(bad);
  }
  const holed = FORMS.i2cdump(one).split("\n").toSpliced(4, 1).join("\n");
  expect(() => find(holed, { allowBad: true })).toThrow("line 5 goes on at byte 80, but 64 bytes");
});

test("bytes that have changed places keep the checksum, and are still not misread", () => {
  for (const form of ["hexdump -C", "a grid with 0x"]) {
    const lines = FORMS[form](one).split("\n");
    for (const at of [1, 4])
      expect(() =>
        find(
          lines
            .with(at, lines[at + 1])
            .with(at + 1, lines[at])
            .join("\n"),
        ),
      ).toThrow("goes on at byte");
  }
  expect(find(wrapped(pairs(Buffer.from(one).swap64(), ""), 16).join(" ")).bytes).toEqual(one);
  expect(() => find(Buffer.from(one).swap64())).toThrow("out of order");
});

test("other data behind it is dropped, with a note", () => {
  const { bytes, notes } = find([...one, ...Array(128).keys()]);
  expect([bytes, notes]).toEqual([one, [expect.stringContaining("128 bytes that are no part")]]);
});

test("a table's columns vote, and its lost rows are named", () => {
  const lines = table(one).split("\n");
  const spoilt = lines
    .with(0x0a, "OA\tProduct\t5\u0421\t01011100\t92")
    .with(0x15, "l5\tSize\t1A\t00011010\t26")
    .with(0x7f, "7F\tSum\tC2\t10111110\t190");
  expect(find(spoilt.toSpliced(40, 0, "Page 31 of 33").join("\n"))).toMatchObject({
    bytes: one,
    notes: [expect.stringContaining("row 7F")],
  });
  expect(() =>
    find(lines.with(0x20, "20\tBlue\t22\t00000001\t7").toSpliced(0x47, 7).join("\n")),
  ).toThrow("no readable rows 47 to 4D, and has columns that disagree in row 20");
});

describe.runIf(hasSamples)(`the samples (${NEEDS_SAMPLES})`, () => {
  const forms = `${SAMPLES}/edid/forms`;
  test.each(existsSync(forms) ? readdirSync(forms) : ["none"])("%s", (name) => {
    expect(find(readFileSync(`${forms}/${name}`)).bytes).toEqual(one);
  });

  test.each([
    ["B101EW05-V3", /row 52.*rows 51, 72$/],
    ["B101EW05-V7", undefined],
    ["B116XW02-V0", undefined],
    ["B131HW02-V0", undefined],
    ["B140RW01-V1", /47 to 4D, 6C$/],
  ])("the datasheet of the %s gives its bytes, or names its spoilt rows", (panel, rowsNamed) => {
    const read = () => find(readFileSync(`${SAMPLES}/datasheets/${panel}.txt`)).bytes;
    if (rowsNamed) expect(read).toThrow(rowsNamed);
    else expect(read()).toEqual(edidOf(findProfile(panel)));
  });
});
