/** Constants that the compiler leaves out of the debug information, or mixes up there, read from the source. */
import { dirname, join } from "node:path";
import type { SourceFile } from "../../../core/image/devicescript/debug-info.js";

const COMMENTS = /\/\/.*|\/\*[^]*?\*\//g;

/** The files that declare the name outside any function. */
export function declarersOf(sources: readonly SourceFile[], name: string): SourceFile[] {
  const declaration = new RegExp(`^(export )?(const|let|enum) ${escaped(name)}\\b`, "m");
  return sources.filter(({ text }) => declaration.test(text));
}

/** Which of them the name means in this file: the file itself, or the one that it imports the name from. */
export function declarerFor(
  here: SourceFile,
  declarers: readonly SourceFile[],
  name: string,
): SourceFile | undefined {
  if (declarers.includes(here)) return here;
  const [, from] =
    new RegExp(`^import \\{[^}]*\\b${escaped(name)}\\b[^}]*\\} from "(\\.[^"]+)"`, "m").exec(
      here.text,
    ) ?? [];
  return declarers.find(
    ({ path }) => from !== undefined && join(path) === join(dirname(here.path), `${from}.ts`),
  );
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
