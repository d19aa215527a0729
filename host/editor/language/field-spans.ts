/** Where a field stands in the text of a JSON or YAML file. */
import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { isMap, isNode, isScalar, parseDocument } from "yaml";
import type { EditedFile, FieldPath, Span } from "./edited-file.js";

/** Of a field that is missing, it gives the nearest one around it. */
export function spanOfField({ text, isJson }: EditedFile, path: FieldPath): Span | undefined {
  const find = isJson ? jsonFinder(text) : yamlFinder(text);
  for (let length = path.length; length > 0; length--) {
    const span = find(path.slice(0, length));
    if (span) return span;
  }
  return undefined;
}

// A field that holds others is marked by its key alone, because it may be pages long.

function jsonFinder(text: string): (path: FieldPath) => Span | undefined {
  const root = parseTree(text, [], { allowTrailingComma: true });
  return (path) => {
    const node = root && findNodeAtLocation(root, path);
    const property = node?.parent?.type === "property" ? node.parent : undefined;
    const marked = (node?.children ? property?.children?.[0] : property) ?? node;
    return marked && { start: marked.offset, end: marked.offset + marked.length };
  };
}

function yamlFinder(text: string): (path: FieldPath) => Span | undefined {
  const document = parseDocument(text);
  return (path) => {
    const [holder, node] = [document.getIn(path.slice(0, -1), true), document.getIn(path, true)];
    const key = isMap(holder)
      ? holder.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
      : undefined;
    const [first, last] = [key ?? node, key && !isScalar(node) ? key : node];
    if (!isNode(first) || !isNode(last) || !first.range || !last.range) return undefined;
    const [start] = first.range;
    return { start, end: start + text.slice(start, last.range[1]).trimEnd().length };
  };
}
