import { getNodeValue, parseTree, printParseErrorCode } from "jsonc-parser";
import type { Node, ParseError } from "jsonc-parser";
import { InputError } from "../errors.js";
import { plainLine } from "./control-characters.js";
import { pasteHint } from "./paste-hint.js";

/** Parses JSON as editors save it, with comments and trailing commas. A repeated key is an error. */
export function parseJson(text: string): unknown {
  if (text.trim() === "") throw new InputError("is empty");
  const errors: ParseError[] = [];
  const root = parseNested(text, errors);
  const [error] = errors;
  if (error) {
    const cause = printParseErrorCode(error.error).replace(/\B[A-Z]/g, " $&");
    throw new InputError(
      `${position(text, error.offset)} is not JSON: ${cause.toLowerCase()}${pasteHint(text)}`,
    );
  }
  if (!root) throw new InputError("is empty");
  refuseRepeatedKeys(text, root);
  return getNodeValue(root);
}

function parseNested(text: string, errors: ParseError[]): Node | undefined {
  try {
    return parseTree(text, errors, { allowTrailingComma: true });
  } catch (error) {
    if (error instanceof RangeError) throw new InputError("is nested too deeply");
    throw error;
  }
}

const MAX_DEPTH = 64;

function refuseRepeatedKeys(text: string, node: Node, depth = 0): void {
  if (depth > MAX_DEPTH) throw new InputError("is nested too deeply");
  const seen = new Set<unknown>();
  for (const child of node.children ?? []) {
    if (child.type === "property") {
      const key: unknown = child.children?.[0]?.value;
      if (seen.has(key)) {
        throw new InputError(
          `${position(text, child.offset)} repeats the key "${plainLine(String(key))}"`,
        );
      }
      seen.add(key);
    }
    refuseRepeatedKeys(text, child, depth + 1);
  }
}

function position(text: string, offset: number): string {
  const lines = text.slice(0, offset).split("\n");
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}
