/** What `run` would say of a profile or a plan, with the place of each error in its text. */
import { InputError } from "../../../core/errors.js";
import { MAX_PLAN_KB, planAt } from "../../plan/file.js";
import { encodeProfile } from "../../../core/client/encode-profile.js";
import { MAX_PROFILE_KB, parseProfileText, profileAt } from "../../../core/profile/file.js";
import { gapText } from "../../../core/profile/gap-text.js";
import type { Gap, Profile } from "../../../core/profile/schema.js";
import { longFormOf } from "../../../core/profile/short-form.js";
import { mistakeText } from "../../../core/profile/mistake.js";
import { mistakesOf } from "../../../core/profile/find-mistakes.js";
import { decodeText } from "../../../core/files/encoding.js";
import type { EditedFile, FieldPath, Span } from "./edited-file.js";
import { spanOfField } from "./field-spans.js";

export interface Problem extends Span {
  message: string;
  /** The file can be run all the same. */
  isWarning?: boolean;
}

const FIELD = /^([\w$]+(?:\.[\w$]+|\[\d+\])*|the (?:profile|plan)): /;
const UNKNOWN_KEY = /Unrecognized keys?: "([^"]+)"/;
const POSITION = /\bline (\d+), column (\d+)/;

export function problemsOf(file: EditedFile): Problem[] {
  let warnings: Problem[] = [];
  try {
    const profile = read(file);
    if (!profile) return [];
    warnings = warningsOf(file, profile);
    encodeProfile(profile);
    return warnings;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // An error has a line for each field that it is about, and a line without one goes on from the last.
    const messages = error.message.split(/\n {2}(?=[\w$.[\]]+: |the (?:profile|plan): )/);
    return [...messages.flatMap((message) => placed(file, message)), ...warnings];
  }
}

/** A mistake that stops a run is among the errors. */
function warningsOf(file: EditedFile, profile: Profile): Problem[] {
  return mistakesOf(profile)
    .filter(({ stops }) => stops !== "power")
    .flatMap((mistake) => placed(file, mistakeText(mistake)))
    .map((problem) => ({ ...problem, isWarning: true }));
}

function placed(file: EditedFile, message: string): Problem[] {
  return spansOf(file, message).map((span) => ({ ...span, message }));
}

/** Undefined for a valid plan. */
function read({ kind, path, text }: EditedFile): Profile | undefined {
  const content = Buffer.from(text);
  const mostKb = kind === "plan" ? MAX_PLAN_KB : MAX_PROFILE_KB;
  if (content.length > mostKb * 1024)
    throw new InputError(`is larger than the limit of ${mostKb} KB`);
  if (kind === "profile") return profileAt(path, content);
  planAt(path, text);
  return undefined;
}

function spansOf(file: EditedFile, message: string): Span[] {
  const [, field] = FIELD.exec(message) ?? [];
  if (field === undefined) return [restOfLine(file.text, POSITION.exec(message))];
  const path: FieldPath = field.startsWith("the ")
    ? []
    : (field.match(/[\w$]+/g) ?? []).map((key) => (/^\d+$/.test(key) ? Number(key) : key));
  const unknown = UNKNOWN_KEY.exec(message)?.slice(1) ?? [];
  const gaps = field === "sequence.gaps" ? gapsNamedIn(file, message) : [];
  const paths = gaps.length > 0 ? gaps.map((index) => [...path, index]) : [[...path, ...unknown]];
  return paths.map((one) => spanOfField(file, one) ?? restOfLine(file.text, null));
}

/** Such as those that contradict one another. The schema has passed them all by then. */
function gapsNamedIn({ path, text }: EditedFile, message: string): number[] {
  if (!message.includes(" ms)") || message.startsWith("sequence.gaps: expected")) return [];
  const written = parseProfileText(path, decodeText(Buffer.from(text)));
  const { gaps } = (longFormOf(written) as { sequence: { gaps: Gap[] } }).sequence;
  return gaps.flatMap((gap, index) => (message.includes(gapText(gap)) ? index : []));
}

/** Without a position, the first line. */
function restOfLine(text: string, position: RegExpExecArray | null): Span {
  const [line = 1, column = 1] = position?.slice(1).map(Number) ?? [];
  const lines = text.split("\n");
  const lineStart = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  const start = Math.min(lineStart + column - 1, text.length);
  return { start, end: Math.max(start, lineStart + (lines[line - 1]?.trimEnd().length ?? 0)) };
}
