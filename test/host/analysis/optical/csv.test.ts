import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../../core/errors.js";
import { gradeReadings } from "../../../../host/analysis/optical/grade.js";
import { MAX_READINGS_KB, parseReadings } from "../../../../host/analysis/optical/readings.js";
import { rowNamed, ROWS } from "../../../../host/analysis/optical/rows.js";
import { findProfile } from "../../../../core/profile/library.js";
import { scratchFile } from "../../../scratch.js";
import { filledIn } from "./sheets.js";

const SEEDED = { seed: 1931, numRuns: 1000 };
const HEAD = "Reading,Value,Unit\n";
const ENCODERS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(text, "latin1"),
  (text) => Buffer.from(text, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
];

const valuesIn = (content) =>
  Object.fromEntries(parseReadings(Buffer.from(content)).map(({ name, value }) => [name, value]));

function expectResultOrClearError(bytes) {
  let readings;
  try {
    readings = parseReadings(bytes);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    // A cause, then a fix, in a line that a person can read.
    expect(error.message).toMatch(/^[^\n]{8,200}; [^\n]{8,200}$/);
    return;
  }
  expect(new Set(readings.map(({ name }) => name)).size).toBe(readings.length);
  for (const { name, value } of readings) {
    const { least, most } = rowNamed(name).quantity;
    expect(value >= least && value <= most).toBe(true);
  }
}

test.each([
  ["a unit in a legacy heading", Buffer.from("Name;Value (cd/m²)\nwhite centre;310,5", "latin1")],
  [
    "UTF-8 with one legacy byte",
    Buffer.from("Name;Value;Unit;By\nwhite centre;310,5;cd/m\xc2\xb2;Ren\xe9", "latin1"),
  ],
  ["a unit after the number", `${HEAD}White_Center, 310.5 cd/m² ,nits`],
  ["a quoted decimal comma", `${HEAD}"white centre","310,5"`],
  ["three decimals beside a clear mark", `${HEAD}white centre,310.500\nwhite x,0.31`],
  ["an exponent", `${HEAD}white centre,3.105E+02`],
  ["an inch mark in a title and a remark", `10.1" panel\n${HEAD}# 10.1" panel\nwhite centre,310.5`],
  ["a number's column after the value's", "Reading,Value,Try\nwhite centre,310.5,2\nrise time,5,1"],
  ["rows left out by a dash", `${HEAD}white centre,310.5\nrise time,-\nfall time,N/A`],
])("it reads %s", (_, content) => {
  expect(valuesIn(content)["white centre"]).toBe(310.5);
});

test.each([
  [`${HEAD}black centre,0`, /line 2: black centre: 0 is outside/],
  [`${HEAD}white centre,-300`, /-300 is outside/],
  [`${HEAD}white centre,1e999`, /1e999 is outside/],
  [`${HEAD}white x,313`, /as a fraction/],
  [`${HEAD}rise time,0.008`, /in milliseconds/],
  [`${HEAD}white centre,300\nblack centre,0.003`, /line 3: .*backlight on/],
  [`${HEAD}rise time,5\n\nRise Time,6`, /line 4: repeats "rise time" of line 2/],
  [`${HEAD}whit centre,300`, /"whit centre" is not the name/],
  [`${HEAD}#REF!,300`, /is not the name/],
  [`${HEAD},300`, /has no name/],
  [`${HEAD}white centre,90,fL`, /its unit is cd\/m2, not "fL"/],
  [`${HEAD}rise time,5 s,ms`, /its unit is ms, not "s"/],
  ["Reading,Value (cd/m2)\nrise time,5", /its unit is ms/],
  ["Reading,Value [fL]\nwhite centre,90", /the unit "fL"/],
  [`${HEAD}white centre,"1,234"`, /write 1234 or 1,2340/],
  [`${HEAD}white centre,1.234`, /write 1234 or 1\.2340/],
  [`${HEAD}white centre,"1,234"\nwhite x,0.31`, /may be 1234/],
  [`${HEAD}white centre,1.234\nwhite x,0.31\nwhite y,"0,31"`, /may be 1234/],
  [`${HEAD}white centre,1 234`, /is not a number/],
  [`${HEAD}white centre,10²`, /is not a number/],
  [`${HEAD}white centre,#DIV/0!`, /is not a number/],
  ["Reading,Value,Note\nrise time,5,9", /"5,9" may be one number/],
  ["Reading,Value\nrise time,5,ms", /more cells than the header/],
  ["Reading,Value,Value\nrise time,5,50", /could both be the value column/],
  [`flicker,-3\n${HEAD}`, /line 1: is a reading above the header/],
  [`${HEAD}# a,"b\nc"\nrise time,"5\nfall time,"90"`, /line 4: a cell opens with a quote/],
  [`${HEAD}white centre,300,cd/m©÷`, /save the file as UTF-8/],
  [`${HEAD}rise time,5\0`, /line 2: has a zero byte/],
  [`${HEAD}a${"\u0301\u0323".repeat(16)},5`, /"a\ufffd" is not the name/],
  ["rise time,5", /no header line/],
  ["PK\x03\x04", /workbook/],
  ["", /is empty/],
])("it refuses %j", (content, message) => {
  expect(() => valuesIn(content)).toThrow(message);
});

test("a file past the size limit is refused", () => {
  const path = scratchFile(HEAD.padEnd(MAX_READINGS_KB * 1024 + 1, "\n"));
  expect(() => gradeReadings(path, { profile: findProfile("B101EW05-V3") })).toThrow(/256 KB/);
});

test("the same readings come back however a spreadsheet saves them", () => {
  const rows = ROWS.filter(({ name }) => name !== "black centre");
  const saving = fc.record({
    chosen: fc.shuffledSubarray(rows, { maxLength: 12 }),
    share: fc.double({ min: 0, max: 1, noNaN: true }),
    encode: fc.constantFrom(...ENCODERS),
    delimiter: fc.constantFrom(",", ";", "\t"),
    mark: fc.constantFrom(".", ","),
    lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
    order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
    title: fc.constantFrom("none", "sep", "words"),
    quotesAll: fc.boolean(),
    shouts: fc.boolean(),
    typesUnits: fc.boolean(),
  });
  fc.assert(
    fc.property(saving, ({ chosen, share, delimiter, order, ...how }) => {
      const digitsOf = ({ least, most }) => (least + share * (most - least)).toFixed(4);
      const quoted = (cell) =>
        how.quotesAll || /["\n]/.test(cell) || cell.includes(delimiter)
          ? `"${cell.replaceAll('"', '""')}"`
          : cell;
      const lines = [
        ["Reading", "Value", "Unit", "Remark"],
        ["", "", "", ""],
        ...chosen.map(({ name, quantity }) => [
          how.shouts ? ` ${name.toUpperCase()} ` : name,
          digitsOf(quantity).replace(".", how.mark) + (how.typesUnits ? ` ${quantity.unit}` : ""),
          quantity.unit.replace("m2", "m²"),
          'a "good"; one,\nagain',
        ]),
      ].map((cells) => order.map((at) => quoted(cells[at])).join(delimiter));
      const titles = { none: [], sep: [`sep=${delimiter}`], words: ["Bench 2, values; 25 °C", ""] };
      expect(valuesIn(how.encode([...titles[how.title], ...lines].join(how.lineEnd)))).toEqual(
        Object.fromEntries(chosen.map(({ name, quantity }) => [name, Number(digitsOf(quantity))])),
      );
    }),
    SEEDED,
  );
});

test("any bytes give readings or a clear error, alone or after a header", () => {
  const start = fc.constantFrom("", HEAD, `${HEAD}rise time,`);
  fc.assert(
    fc.property(start, fc.uint8Array({ maxLength: 400, size: "max" }), (text, bytes) =>
      expectResultOrClearError(Buffer.concat([Buffer.from(text), bytes])),
    ),
    SEEDED,
  );
});

test("a good file that is damaged anywhere gives readings or a clear error", () => {
  const good = filledIn("B101EW05-V7");
  const piece = fc.constantFrom(...'",;\t\n\r-.e09²#', "", "Value", "white x");
  const edits = fc.array(fc.tuple(fc.nat(good.length), fc.nat(8), piece), { maxLength: 4 });
  fc.assert(
    fc.property(edits, fc.constantFrom(...ENCODERS), (some, encode) => {
      const damaged = some.reduce(
        (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
        good,
      );
      expectResultOrClearError(encode(damaged));
    }),
    SEEDED,
  );
});

test("a run of any short piece, up to the size limit, is read to its end", () => {
  const start = fc.constantFrom("", "value", "Reading,Value (", HEAD, `${HEAD}rise time,`);
  const piece = fc.string({
    unit: fc.constantFrom(...'",; \r\n1.(#x'),
    minLength: 1,
    maxLength: 2,
  });
  fc.assert(
    fc.property(start, piece, (text, run) =>
      expectResultOrClearError(Buffer.from(`${text.padEnd(MAX_READINGS_KB * 1024 - 1, run)}x`)),
    ),
    { ...SEEDED, numRuns: 60 },
  );
});
