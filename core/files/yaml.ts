import { isMap, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type { Document } from "yaml";
import { InputError, messageOf } from "../errors.js";
import { plainLine } from "./control-characters.js";
import { parseJson } from "./json.js";
import { pasteHint } from "./paste-hint.js";

type Path = readonly (string | number)[];

export function parseYamlOrJson(path: string, text: string): unknown {
  return isJsonFile(path, text) ? parseJson(text) : parseYaml(text);
}

/** By its extension, or else by how it starts. */
export function isJsonFile(path: string, text: string): boolean {
  return !/\.ya?ml$/i.test(path) && (/\.json\w*$/i.test(path) || /^\s*[{/]/.test(text));
}

/**
 * Parses one YAML 1.2 document. A repeated key or an unknown tag is an error. With `isTextAt`,
 * every key and each value that it picks is kept as typed, even if it looks like a number.
 */
export function parseYaml(text: string, isTextAt?: (path: Path) => boolean): unknown {
  let value: unknown;
  try {
    const lineCounter = new LineCounter();
    const document = parseDocument(text, {
      logLevel: "error",
      prettyErrors: true,
      lineCounter,
      uniqueKeys: false,
      ...(isTextAt && { schema: "core", stringKeys: true }),
    });
    const [problem] = [...document.errors, ...document.warnings];
    if (problem) throw problem;
    refuseRepeatedKeys(document, lineCounter);
    if (isTextAt) keepTexts(document.contents, [], isTextAt);
    value = document.toJS();
  } catch (error) {
    if (error instanceof RangeError) throw new InputError("is nested too deeply");
    const [cause = ""] = messageOf(error).split(/:?\n/);
    throw new InputError(
      `is not YAML: ${plainLine(cause.replace(/; please use .*\)/, ""))}${pasteHint(text) || hintFor(cause)}`,
    );
  }
  if (value === null) throw new InputError("is empty");
  return value;
}

/** The library's own check compares every pair of keys, which takes seconds in a large file. */
function refuseRepeatedKeys(document: Document, lineCounter: LineCounter): void {
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      for (const key of items.map((pair) => pair.key).filter(isScalar)) {
        if (seen.has(key.value)) {
          const { line, col } = lineCounter.linePos(key.range?.[0] ?? 0);
          throw new InputError(`Map keys must be unique at line ${line}, column ${col}`);
        }
        seen.add(key.value);
      }
    },
  });
}

function hintFor(cause: string): string {
  return cause.startsWith("Nested mappings")
    ? '; put a text that has ": " in quotes, or check the indentation'
    : "";
}

function keepTexts(node: unknown, path: Path, isTextAt: (path: Path) => boolean): void {
  if (isSeq(node)) node.items.forEach((item, at) => keepTexts(item, [...path, at], isTextAt));
  if (isMap(node)) {
    for (const { key, value } of node.items) keepTexts(value, [...path, String(key)], isTextAt);
  }
  // A block of text ends in a line break that nobody means.
  if (isScalar(node) && node.source && isTextAt(path))
    node.value = node.type?.startsWith("BLOCK") ? node.source.trimEnd() : node.source;
}
