/** Reads the nodes of a device tree's source, or of a piece of one. Later blocks amend earlier ones, as in dtc. */
import { InputError } from "../../../core/errors.js";

export interface DtsProperty {
  /** As it is written. Empty for a flag. */
  value: string;
  line: number;
  /** Why it may not be what a compiled tree has, such as "stands under an #if". */
  doubt?: string | undefined;
}

export interface DtsNode {
  name: string;
  labels: string[];
  line: number;
  parent: DtsNode | undefined;
  children: Map<string, DtsNode>;
  properties: Map<string, DtsProperty>;
  /** The first statement in it that is no property. */
  stray?: { text: string; line: number } | undefined;
  /** The text ends before its closing brace. */
  isCutShort: boolean;
  isDeleted: boolean;
}

interface Statement {
  text: string;
  line: number;
  /** One of { } and ; or empty at the end of the text. */
  end: string;
  isConditional: boolean;
}

/** A string, a comment, a directive, a reference by path, a statement's end, or other text. */
const TOKEN =
  /"(?:[^"\\\n]|\\.){0,4000}"?|\/\*[^]*?(?:\*\/|$)|\/\/.*|#[ \t]{0,9}(?:include|define|undef|if|ifdef|ifndef|elif|else|endif)(?![\w,-]).*|\/include\/.*|&\{[^{}\s]{0,400}\}|[{};\n]|[^"/#&{};\n]+|[^]/g;
const PROPERTY = /^(?:\w{1,80}:\s*){0,4}([\w,.+?#-]{1,80})\s*(?:=([^]*))?$/;
const MOST_DEPTH = 64;

/** Every node in the order of the text. The first holds what stands outside all braces. */
export function parseDtsNodes(text: string): DtsNode[] {
  const top = newNode("", 1, undefined);
  const nodes = [top];
  const labelled = new Map<string, DtsNode>();
  let block = { node: top, seen: new Set<string>() };
  const outer: (typeof block)[] = [];
  const referred = (reference: string): DtsNode | undefined =>
    reference.startsWith("&{") ? nodeAtPath(top, reference) : labelled.get(reference.slice(1));

  for (const statement of statementsOf(text)) {
    const { node, seen } = block;
    const { text: words, line, end } = statement;
    if (end === "{") {
      if (outer.push(block) > MOST_DEPTH)
        throw new InputError(`line ${line} is more than ${MOST_DEPTH} nodes deep`);
      const { name, labels } = headingOf(words);
      // Two nodes of one name in one block were pasted from two trees.
      const isAmended = name === "/" || name.startsWith("&") || !seen.has(`${name}{`);
      let child =
        (name.startsWith("&") ? referred(name) : undefined) ??
        (isAmended ? node.children.get(name) : undefined);
      if (!child || child.isDeleted) {
        nodes.push((child = newNode(name, line, node)));
        node.children.set(name, child);
      }
      // A property that lacks its semicolon would vanish into the heading.
      if (words.includes("=")) node.stray ??= { text: words, line };
      seen.add(`${name}{`);
      for (const label of labels) labelled.set(label, child);
      child.labels.push(...labels);
      block = { node: child, seen: new Set() };
      continue;
    }
    const [, kind, target = ""] = /^\/delete-(node|property)\/\s*(\S+)$/.exec(words) ?? [];
    const doomed =
      kind === "node" && (target.startsWith("&") ? referred(target) : node.children.get(target));
    if (doomed) doomed.isDeleted = true;
    else if (kind === "property") node.properties.delete(target);
    else if (!kind && words !== "" && !/^\/[\w-]+\/$/.test(words))
      addProperty(node, seen, statement);
    if (end === "}") block = outer.pop() ?? { node: top, seen };
  }
  for (const { node } of [...outer, block]) node.isCutShort = node !== top;
  return nodes;
}

/** The node itself, its parent, and so on. */
export function lineageOf(node: DtsNode): DtsNode[] {
  return node.parent ? [node, ...lineageOf(node.parent)] : [node];
}

function newNode(name: string, line: number, parent: DtsNode | undefined): DtsNode {
  const [children, properties] = [new Map<string, DtsNode>(), new Map<string, DtsProperty>()];
  return {
    name,
    labels: [],
    line,
    parent,
    children,
    properties,
    isCutShort: false,
    isDeleted: false,
  };
}

/** Whatever stands before the labels, such as a mail's first lines, is dropped. */
function headingOf(text: string): { name: string; labels: string[] } {
  const words = text.slice(-400).replace(/:/g, ": ").split(/\s+/);
  const labels = words.filter((word) => /^\w+:$/.test(word)).map((word) => word.slice(0, -1));
  return { name: (words.at(-1) ?? "").replace(/[^!-~]/g, "").slice(0, 80), labels };
}

function nodeAtPath(top: DtsNode, reference: string): DtsNode | undefined {
  const names = ["/", ...reference.slice(2, -1).split("/").filter(Boolean)];
  return names.reduce<DtsNode | undefined>((node, name) => node?.children.get(name), top);
}

function addProperty(
  node: DtsNode,
  seen: Set<string>,
  { text, line, end, isConditional }: Statement,
): void {
  const [, name, value = ""] = PROPERTY.exec(text) ?? [];
  if (name === undefined || end !== ";") {
    node.stray ??= { text, line };
    return;
  }
  const doubt = isConditional
    ? "stands under an #if"
    : seen.has(name)
      ? "is given twice"
      : undefined;
  node.properties.set(name, { value: value.trim(), line, doubt });
  seen.add(name);
}

function* statementsOf(source: string): Generator<Statement> {
  let [text, line, startLine, conditions] = ["", 1, 1, 0];
  for (const [token] of source.matchAll(TOKEN)) {
    if (token === "{" || token === "}" || token === ";") {
      yield {
        text: text.trim(),
        line: text ? startLine : line,
        end: token,
        isConditional: conditions > 0,
      };
      text = "";
    } else if (/^#\s*if/.test(token)) conditions++;
    else if (/^#\s*endif/.test(token)) conditions--;
    else if (/^(?:\/[*/]|#.|\/include\/|\s*$)/.test(token)) text &&= `${text} `;
    else {
      if (text === "") startLine = line;
      text += token;
    }
    for (let at = token.indexOf("\n"); at >= 0; at = token.indexOf("\n", at + 1)) line++;
  }
  yield { text: text.trim(), line: startLine, end: "", isConditional: false };
}
