import type { z } from "zod";
import { InputError } from "../errors.js";
import { plainLine } from "./control-characters.js";

const MOST_ISSUES = 10;

/** Refuses a file from a later release, before its new fields can be taken for mistakes. */
export function checkFormatVersion(json: unknown, latest: number): void {
  const version = (json as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version === "number" && version > latest)
    throw new InputError(`formatVersion: is ${version}, but this panelbench reads up to ${latest}`);
}

/** An error names the field, from `at` on, or else the `whole`. */
export function parseWith<T>(schema: z.ZodType<T>, json: unknown, whole: string, at = ""): T {
  const parsed = schema.safeParse(json, { reportInput: true, error: limitText });
  if (parsed.success) return parsed.data;
  const lines = parsed.error.issues.map((issue) => {
    const path = issue.path.map((key) =>
      typeof key === "number" ? `[${key}]` : `.${String(key)}`,
    );
    return `${(at + path.join("")).replace(/^\./, "") || whole}: ${issueText(issue)}`;
  });
  return refuseWith(lines);
}

/** Each problem starts with its field. It may quote the file, so it is made fit for a terminal. */
export function refuseWith(problems: readonly string[]): never {
  throw new InputError(problems.slice(0, MOST_ISSUES).map(plainLine).join("\n  "));
}

/** Ends a message with what the file has. */
export function foundText(input: unknown): string {
  if (typeof input === "object" || input === "") return "";
  return `, found ${typeof input === "number" ? input : JSON.stringify(input)}`.slice(0, 60);
}

function issueText(issue: z.core.$ZodIssue): string {
  const { input, message } = issue.code === "invalid_key" ? (issue.issues[0] ?? issue) : issue;
  if (input === undefined) return "is missing";
  const words = message
    .replace(/^Invalid (input|option): /, "")
    .replace(/^Invalid discriminator value\. E/, "e");
  // A question about the cause comes last.
  const at = words.endsWith("?") && words.includes("; ") ? words.indexOf("; ") : words.length;
  return words.slice(0, at) + foundText(input) + words.slice(at);
}

/** A limit is the format's own, unless its schema has a message that names the firmware or the jig. */
function limitText(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "too_big" && issue.code !== "too_small") return undefined;
  const isOpen = issue.inclusive === false;
  const [words, limit] =
    issue.code === "too_big"
      ? [isOpen ? "needs less than" : "allows at most", issue.maximum]
      : [isOpen ? "needs more than" : "needs at least", issue.minimum];
  const { input } = issue;
  if (typeof input !== "string" && !Array.isArray(input)) return `the format ${words} ${limit}`;
  const unit = `${typeof input === "string" ? "character" : "item"}${limit === 1 ? "" : "s"}`;
  return `the format ${words} ${limit} ${unit}, not ${input.length}`;
}
