/** Markdown in which every value that is put in stays text. */

const GENERATED = "<!-- Generated from hardware/ by `npm run build:hardware`. Do not edit it. -->";

export function escaped(text: string): string {
  return text.replace(/[\\`*_[\]<>|&~#$]/g, "\\$&").replace(/\s+/g, " ");
}

/** A net's or a pin's name. */
export function code(name: string): string {
  return /^[\w+-]+$/.test(name) ? `\`${name}\`` : escaped(name);
}

/** The cells are Markdown already. */
export function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

export function page(title: string, ...blocks: string[]): string {
  return `${[`# ${title}`, GENERATED, ...blocks].join("\n\n")}\n`;
}
