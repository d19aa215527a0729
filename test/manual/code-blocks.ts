import { readFileSync } from "node:fs";

/** The first block of code in this language on a page of the manual. */
export function manualExample(page, language) {
  const text = readFileSync(`docs/${page}.md`, "utf8");
  return new RegExp(`\`\`\`${language}\\r?\\n([^]*?)\`\`\``).exec(text)[1];
}
