/** Constants that the compiler leaves out of the debug information, or mixes up there, read from the source. */
import type { SourceFile } from "../../../core/image/devicescript/debug-info.js";

const COMMENTS = /\/\/.*|\/\*[^]*?\*\//g;

/** The files that declare the name outside any function. */
export function declarersOf(sources: readonly SourceFile[], name: string): SourceFile[] {
  const declaration = new RegExp(`^(export )?(const|let|enum) ${escaped(name)}\\b`, "m");
  return sources.filter(({ text }) => declaration.test(text));
}

/** Of a constant that is a plain number, or of an enum whose members all are. */
export function literalIn(
  { text }: SourceFile,
  name: string,
): number | Record<string, number> | undefined {
  const head = `^(?:export )?(?:const ${escaped(name)} = (\\w[\\w.]*);|enum ${escaped(name)} \\{([^}]*)\\})`;
  const [, literal, body] = new RegExp(head, "m").exec(text.replace(COMMENTS, "")) ?? [];
  if (body === undefined) return Number.isNaN(Number(literal)) ? undefined : Number(literal);
  const members: Record<string, number> = {};
  let value = -1;
  for (const member of body.split(",").filter((one) => one.trim())) {
    const [key = "", given] = member.split("=");
    members[key.trim()] = value = given === undefined ? value + 1 : Number(given);
    if (Number.isNaN(value)) return undefined;
  }
  return members;
}

function escaped(name: string): string {
  return name.replaceAll("$", "\\$");
}
