import { format } from "prettier";
import { expect, test, vi } from "vitest";
import { captureFigures } from "../../bench/capture.js";
import { chosenParts } from "../../bench/chosen-parts.js";
import { markdownTable } from "../../bench/markdown-table.js";
import { programBytesOf } from "../../bench/sizes.js";
import { medianSeconds, timeProcess } from "../../bench/timed-process.js";
import { packUf2, sectorsOf } from "../../core/image/rp2040-flash.js";

test("parts run as they are named, or else the usual ones", () => {
  const parts = { a: 1, b: 2, c: 3 };
  expect(chosenParts(parts, ["c", "a"], ["b"])).toEqual([3, 1]);
  expect(chosenParts(parts, [], ["b"])).toEqual([2]);
  expect(chosenParts(parts, [])).toEqual([1, 2, 3]);
  expect(() => chosenParts(parts, ["a", "toString"])).toThrow("the benchmarks are a, b, c");
});

test("a table is laid out as Prettier would have it", async () => {
  const text = markdownTable(["Panel", "µs", "Long head"], [["B101EW05-V3", "1"]]);
  expect(text).toContain("| B101EW05-V3 |   1 |           |");
  expect(await format(text, { parser: "markdown" })).toBe(`${text}\n`);
});

test("the median is by value", () => {
  expect(medianSeconds([10, 2, 9].map((seconds) => ({ seconds })))).toBe(9);
});

test("a process that fails has no time", () => {
  expect(() => timeProcess(process.execPath, ["-e", "process.exit(3)"])).toThrow("exited 3");
});

test("a program's size leaves out the padding of its UF2", () => {
  const flash = new Uint8Array(5000);
  flash[4999] = 0xff;
  expect(programBytesOf(packUf2(flash, sectorsOf(0, flash.length)))).toBe(5000);
});

test("without sigrok-cli, each of its times is said not to be measured", () => {
  vi.stubEnv("PATH", "");
  const [remark, , , , ...rows] = captureFigures([0.1], 1).split("\n");
  expect(remark).toContain("sigrok-cli is not installed");
  expect(rows.map((row) => row.endsWith(" not measured |"))).toEqual([true, true, true, true]);
});
