import { InputError } from "../core/errors.js";

/** The parts that are named, or the usual ones if none is. A wrong name is refused before any has run. */
export function chosenParts<Part>(
  parts: Record<string, Part>,
  names: readonly string[],
  usual: readonly string[] = Object.keys(parts),
): Part[] {
  return (names.length > 0 ? names : usual).map((name) => {
    if (Object.hasOwn(parts, name)) return parts[name] as Part;
    throw new InputError(
      `"${name}" is not a benchmark; the benchmarks are ${Object.keys(parts).join(", ")}`,
    );
  });
}
