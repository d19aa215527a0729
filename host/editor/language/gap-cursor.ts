/** What may be typed at the cursor in a gap that is written on one line. */
import { getLocation } from "jsonc-parser";
import { isMap, isScalar, isSeq, parseDocument } from "yaml";
import { EDGE_NAMES } from "../../../core/profile/edges.js";
import { GAP_LINE_WORDS, isGapField } from "../../../core/profile/gap-line.js";
import { wordAt } from "./cursor.js";
import type { EditedFile, Span } from "./edited-file.js";

const MARK = "__cursor__";

/** Undefined if the cursor is in no such gap. */
export function gapLineChoicesAt(
  { kind, text, isJson }: EditedFile,
  offset: number,
): { choices: readonly string[]; word: Span } | undefined {
  if (kind !== "profile") return undefined;
  const quoted = wordAt(text, offset);
  const word = {
    start: quoted.start + Number(quoted.start < offset && text[quoted.start] === '"'),
    end: quoted.end - Number(quoted.end > offset && text[quoted.end - 1] === '"'),
  };
  const marked = text.slice(0, word.start) + MARK + text.slice(word.end);
  const line = isJson ? lineInJson(marked, word.start) : lineInYaml(marked);
  if (line === undefined) return undefined;
  const before = line.slice(0, line.indexOf(MARK));
  const commas = before.split(",").length - 1;
  if (before.includes(";") || commas === 1) return { choices: [], word };
  return { choices: commas === 0 ? EDGE_NAMES : GAP_LINE_WORDS, word };
}

function lineInJson(marked: string, offset: number): string | undefined {
  const { path, previousNode } = getLocation(marked, offset);
  const isGap = path.length === 3 && path[0] === "sequence" && path[1] === "gaps";
  return isGap && previousNode?.type === "string" ? String(previousNode.value) : undefined;
}

function lineInYaml(marked: string): string | undefined {
  const gaps = parseDocument(marked).getIn(["sequence", "gaps"]);
  return (isSeq(gaps) ? gaps.items : [])
    .map((gap) => {
      const [pair] = isMap(gap) ? gap.items : [];
      const hasLabel = pair && isScalar(pair.key) && !isGapField(String(pair.key.value));
      const node = hasLabel ? pair.value : gap;
      return isScalar(node) ? String(node.value) : "";
    })
    .find((line) => line.includes(MARK));
}
