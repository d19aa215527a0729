/** Takes a record's `cause` apart. It is one line, to which each part of the run has added its own words. */
import type { FaultJson } from "../../core/client/faults.js";

export interface CauseParts {
  /** What went wrong, as a clause. */
  first: string;
  /** The advice and all else that came with it, each a sentence. */
  notes: string[];
  /** The firmware's own lines about its crash. */
  log: string | undefined;
}

export function causePartsOf(cause: string, fault: FaultJson | undefined): CauseParts {
  let rest = cause;
  const take = (pattern: RegExp): string[] | undefined => {
    const found = pattern.exec(rest)?.slice(1);
    rest = rest.replace(pattern, "");
    return found;
  };
  const [leftOn] = take(/; ((?:[A-Z_]+, )*[A-Z_]+ stayed on)$/) ?? [];
  const [name, words] = take(/ \(simulated fault ([\w-]+): ([^()]*)\)$/) ?? [];
  const [log] = take(/; its log says:\n(.*)$/s) ?? [];
  const [first, ...advice] =
    fault && rest.includes(fault.text) ? faultClauses(rest, fault) : [rest];
  const simulated = name && `the simulator was given the fault ${name}: ${words}`;
  const notes = [leftOn, ...advice, simulated].flatMap((note) => (note ? sentence(note) : []));
  return { first, notes, log };
}

/** A fault's own words may hold advice, which stands between them and their figures. */
function faultClauses(cause: string, { text, figures }: FaultJson): [string, ...string[]] {
  const at = cause.indexOf(text);
  const figuresAt = figures ? text.indexOf(" (") : -1;
  const wordsEnd = figuresAt < 0 ? text.length : figuresAt;
  const [words = "", ...advice] = text.slice(0, wordsEnd).split("; ");
  const later = cause.slice(at + text.length).split("; ");
  return [cause.slice(0, at) + words + text.slice(wordsEnd), ...advice, ...later];
}

/** A path, a port or a name such as eDP keeps its case. */
export function capitalised(words: string): string {
  return words.replace(/^[a-z](?=[a-z]*(?:[ ,]|: |$))/, (first) => first.toUpperCase());
}

export function sentence(clause: string): string {
  return capitalised(clause) + (/[.?!]$/.test(clause) ? "" : ".");
}
