import type { Limit } from "./limits.js";

/** What a reader must know to weigh the verdicts, each a sentence. */
export function notesOn(limits: readonly Limit[], byName: ReadonlyMap<string, number>): string[] {
  const isGiven = (row: string): boolean => byName.has(row);
  const begun = limits.filter(({ rows }) => rows.some(isGiven));
  const untouched = limits.filter((limit) => !begun.includes(limit));
  const graded = new Set(limits.flatMap(({ rows }) => rows));
  const spare = [...byName.keys()].filter((row) => !graded.has(row));
  return [
    ...begun.map(({ requirement, rows }) => {
      const missing = rows.filter((row) => !isGiven(row));
      return (
        missing.length > 0 && `Not measured: ${requirement.name}. Missing: ${missing.join(", ")}.`
      );
    }),
    untouched.length > 0 &&
      `No readings at all for: ${untouched.map(({ requirement }) => requirement.name).join("; ")}.`,
    spare.length > 0 &&
      `Not graded, because the profile has no limit for them: ${spare.join(", ")}.`,
    limits.some(({ points, rows }) => points === 9 && rows.every(isGiven)) &&
      "The places of the 9 points are assumed: 1/6, 1/2 and 5/6 of the width and the height.",
  ].filter((note) => typeof note === "string");
}
