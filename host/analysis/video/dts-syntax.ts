/** Pieces of device-tree source, as lines. Whatever text goes in stays text. */
import { oneLine } from "./one-line.js";

export function node(head: string, ...body: (string | readonly string[])[]): string[] {
  const lines = body.flat().filter((line, at) => at > 0 || line !== "");
  return ["", `${head} {`, ...lines.map((line) => line && `\t${line}`), "};"];
}

export function cells(name: string, ...values: (number | string)[]): string {
  return `${name} = <${values.join(" ")}>;`;
}

export function strings(name: string, ...texts: string[]): string {
  return `${name} = ${texts.map(quoted).join(", ")};`;
}

export function comment(...texts: string[]): string[] {
  const lines = texts.map((text) => oneLine(text).replace(/\*(?=\/)|\/(?=\*)/g, "$& "));
  if (lines.length === 1) return [`/* ${lines.join("")} */`];
  return ["/*", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"];
}

function quoted(text: string): string {
  const characters = Array.from(new TextEncoder().encode(oneLine(text)), (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w ,.+()-]/.test(character) ? character : `\\x${byte.toString(16)}`;
  });
  return `"${characters.join("")}"`;
}
