/** A gap on one line: `T2: VDD.rise90 to VIDEO.on, 0..50 ms, caution, printed; a note`. */
import { InputError } from "../errors.js";
import { foundText } from "../files/schema-issues.js";
import { EDGE_NAMES } from "./edges.js";
import type { EdgeName } from "./edges.js";
import { COLUMNS, parseRange } from "./range-text.js";
import { gapSchema } from "./schema.js";
import type { Gap } from "./schema.js";

export const GAP_LINE_EXAMPLE = "T2: VDD.rise90 to VIDEO.on, 0..50";

const SEVERITIES = gapSchema.shape.severity.options;
const CONFIDENCES = gapSchema.shape.confidence.options;
/** What may follow the figures. */
export const GAP_LINE_WORDS = [...SEVERITIES, ...CONFIDENCES];

const UNIT = /(?:[muµμ]?s)$/i;

export function isGapField(key: string): boolean {
  return Object.hasOwn(gapSchema.shape, key);
}

/** YAML reads a line with a label as an object of one key. Undefined for a gap in the long form. */
export function gapLineOf(written: unknown): string | undefined {
  if (typeof written === "string") return written;
  if (typeof written !== "object" || written === null || Array.isArray(written)) return undefined;
  const [entry, second] = Object.entries(written as Record<string, unknown>);
  if (!entry || second || isGapField(entry[0])) return undefined;
  return `${entry[0]}: ${typeof entry[1] === "string" ? entry[1] : ""}`;
}

/** Gives the fields that the line has. The schema checks their sizes. */
export function parseGapLine(line: string): Partial<Gap> {
  const [head, note] = cutAt(line, line.indexOf(";"));
  const [label, body] = head.includes(":") ? cutAt(head, head.lastIndexOf(":")) : ["", head];
  const [edges = "", times = "", ...words] = body.split(",").map((part) => part.trim());
  if (/^\d+$/.test(times.slice(-1)) && /^\d/.test(words[0] ?? ""))
    throw new InputError(`write figures without commas, as 0.5 or 1000${foundText(body)}`);
  return {
    ...edgesOf(edges),
    ...timesOf(times),
    ...(label ? { label } : {}),
    ...kindOf(words.filter(Boolean)),
    ...(note ? { note } : {}),
  };
}

function cutAt(text: string, at: number): [string, string] {
  return at < 0 ? [text, ""] : [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

function edgesOf(text: string): Pick<Gap, "from" | "to"> {
  const [from = "", joint = "", to, more] = text.split(/\s+/);
  if (!/^(?:to|->|→)$/i.test(joint) || to === undefined || more !== undefined) {
    throw new InputError(
      `expected two edges, a comma and the times, as in "${GAP_LINE_EXAMPLE}"${foundText(text)}`,
    );
  }
  return { from: edgeOf(from), to: edgeOf(to) };
}

function edgeOf(word: string): EdgeName {
  const edge = EDGE_NAMES.find((name) => name.toLowerCase() === word.toLowerCase());
  if (edge) return edge;
  const [line = ""] = word.toUpperCase().split(".");
  const ofLine = EDGE_NAMES.filter((name) => name.startsWith(`${line}.`));
  const choices = ofLine.length > 0 ? ofLine : EDGE_NAMES;
  throw new InputError(`expected one of the edges ${choices.join(", ")}${foundText(word)}`);
}

function timesOf(text: string): Pick<Gap, "minMs" | "typMs" | "maxMs"> {
  const [unit = ""] = UNIT.exec(text) ?? [];
  const figures = parseRange(text.slice(0, text.length - unit.length));
  if (!figures) {
    throw new InputError(
      "expected the times as min..max, min.., ..max or min..typ..max, " +
        `and then ms, s or us if you like${foundText(text)}`,
    );
  }
  const unitMs = /^(?:ms)?$/i.test(unit) ? 1 : /^s$/i.test(unit) ? 1000 : 0.001;
  return Object.fromEntries(
    COLUMNS.flatMap((column) => {
      const figure = figures[column];
      // Without the rounding, 1.1 s would be 1100.0000000000002 ms.
      return figure === undefined
        ? []
        : [[`${column}Ms`, Number((figure * unitMs).toPrecision(15))]];
    }),
  );
}

function kindOf(words: readonly string[]): Partial<Pick<Gap, "severity" | "confidence">> {
  const kind: Partial<Pick<Gap, "severity" | "confidence">> = {};
  for (const word of words) {
    const severity = SEVERITIES.find((one) => one === word.toLowerCase());
    const confidence = CONFIDENCES.find((one) => one === word.toLowerCase());
    const earlier = severity ? kind.severity : confidence && kind.confidence;
    if (earlier) throw new InputError(`is both ${earlier} and ${word}; keep one`);
    if (severity) kind.severity = severity;
    else if (confidence) kind.confidence = confidence;
    else {
      throw new InputError(
        `expected one of ${GAP_LINE_WORDS.join(", ")}, or a note after a semicolon${foundText(word)}`,
      );
    }
  }
  return kind;
}
