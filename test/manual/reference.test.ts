/** The manual's reference leaves nothing public out. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../../host/index.js";
import { PARAMS } from "../../host/jig/rpc/methods.js";

const REFERENCE = readFileSync("docs/reference.md", "utf8");
const hasWord = (text, name) => new RegExp(`\`[^\`\\n]*\\b${name}\\b[^\`\\n]*\``).test(text);

test("it names every export", () => {
  expect(Object.keys(library).filter((name) => !hasWord(REFERENCE, name))).toEqual([]);
});

test.each([
  ["host/jig/session/session", "## A session's methods", "## The library's other exports"],
  ["core/client/jig-client", "### `JigClient`", "### `VirtualJig`"],
  ["sim/virtual-jig", "### `VirtualJig`", "### `Checker`"],
  ["host/checker/checker", "### `Checker`", undefined],
])("it names every public method of %s", (file, from, to) => {
  const section = REFERENCE.slice(REFERENCE.indexOf(from), to && REFERENCE.indexOf(to));
  const declared = readFileSync(`dist/${file}.d.ts`, "utf8").split("export declare class")[1];
  const names = Array.from(declared.matchAll(/^ {4}(?:static )?(\w+)[(<]/gm), ([, name]) => name);
  expect(names.length).toBeGreaterThan(3);
  expect(names.filter((name) => name !== "constructor" && !hasWord(section, name))).toEqual([]);
});

test.each(Object.keys(PARAMS))("the row of serve's %s has its parameters", (method) => {
  const row = REFERENCE.split("\n").find((line) => line.startsWith(`| \`${method}\``));
  const saidElsewhere = ["edidHex", ...(method === "on" ? Object.keys(PARAMS.dim.shape) : [])];
  const names = Object.keys(PARAMS[method].shape).filter((name) => !saidElsewhere.includes(name));
  expect(names.filter((name) => !hasWord(row, name))).toEqual([]);
});
