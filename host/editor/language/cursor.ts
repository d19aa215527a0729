/** Which field the cursor is in, in JSON or YAML that is only half typed. */
import { findNodeAtLocation, getLocation, parseTree } from "jsonc-parser";
import { isMap, isScalar, isSeq, parseDocument } from "yaml";
import type { EditedFile, FieldPath, Span } from "./edited-file.js";

export interface Cursor {
  /** Of the value that is being typed, or else of the object whose key is. */
  path: FieldPath;
  /** Given if a key is being typed: the other keys of its object. */
  otherKeys?: string[];
  /** What has been typed of it. */
  word: Span;
}

const MARK = "__cursor__";

export function cursorAt({ text, isJson }: EditedFile, offset: number): Cursor | undefined {
  const word = wordAt(text, offset);
  const place = isJson ? placeInJson(text, offset) : placeInYaml(text, word);
  return place && { ...place, word };
}

/** With its quotes. */
export function wordAt(text: string, offset: number): Span {
  return {
    start:
      offset - (/["\w.$-]*$/.exec(text.slice(Math.max(0, offset - 200), offset))?.[0].length ?? 0),
    end: offset + (/^[\w.$-]*"?/.exec(text.slice(offset))?.[0].length ?? 0),
  };
}

function placeInJson(text: string, offset: number): Omit<Cursor, "word"> {
  const { path, isAtPropertyKey } = getLocation(text, offset);
  if (!isAtPropertyKey) return { path };
  const root = parseTree(text);
  const object = root && findNodeAtLocation(root, path.slice(0, -1));
  const keys = object?.children?.map(({ children }) => String(children?.[0]?.value)) ?? [];
  return { path: path.slice(0, -1), otherKeys: keys.filter((key) => key !== path.at(-1)) };
}

/** Puts a mark where the word is, so that the text parses, and looks for that. */
function placeInYaml(text: string, { start, end }: Span): Omit<Cursor, "word"> | undefined {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const isValue = /:\s+(\[[^\]{]*)?$/.test(line);
  const mark = isValue || after.startsWith(":") ? MARK : `${MARK}: 0`;
  return findMark(parseDocument(before + mark + after).contents, []);
}

function findMark(node: unknown, path: FieldPath): Omit<Cursor, "word"> | undefined {
  if (isScalar(node)) return node.value === MARK ? { path } : undefined;
  if (isSeq(node)) return node.items.map((item, at) => findMark(item, [...path, at])).find(Boolean);
  if (!isMap(node)) return undefined;
  const keys = node.items.map(({ key }) => (isScalar(key) ? String(key.value) : ""));
  if (keys.includes(MARK)) return { path, otherKeys: keys.filter((key) => key !== MARK) };
  return node.items
    .map(({ value }, at) => findMark(value, [...path, keys[at] ?? ""]))
    .find(Boolean);
}
