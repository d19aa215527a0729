/** As much of Markdown as the manual uses. */
import { readdirSync, readFileSync } from "node:fs";

const FENCED = /^ *```(\w*)\n([^]*?)^ *```$/gm;

export const PAGES = [
  "README.md",
  ...readdirSync("docs", { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name.replaceAll("\\", "/")}`),
];

export function readPage(page) {
  return readFileSync(page, "utf8");
}

/** Each block of code, with the paragraph that leads to it. */
export function blocksOf(markdown) {
  return Array.from(markdown.matchAll(FENCED), ({ 1: language, 2: text, index }) => ({
    language,
    text,
    lead: markdown.slice(0, index).trimEnd().split("\n\n").at(-1),
  }));
}

/** The first block of code in this language on a page of the manual. */
export function manualExample(page, language) {
  return blocksOf(readPage(`docs/${page}.md`)).find((block) => block.language === language).text;
}

/** The targets of inline links, images and link definitions. */
export function linksOf(markdown) {
  const prose = markdown.replace(FENCED, "").replace(/`[^`\n]*`/g, "");
  return Array.from(
    prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)/gm),
    ([, inline, defined]) => inline ?? defined,
  );
}

/** GitHub drops punctuation, makes each space a dash, and numbers a repeated heading from 1. */
export function anchorsOf(markdown) {
  const anchors = [];
  for (const [, heading] of markdown.replace(FENCED, "").matchAll(/^#{1,6} +(.*)/gm)) {
    const slug = heading
      .replace(/\[([^\]]*)\]\([^)]*\)/g, "$1")
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{Nd}_ -]/gu, "")
      .replaceAll(" ", "-");
    let anchor = slug;
    for (let count = 1; anchors.includes(anchor); count++) anchor = `${slug}-${count}`;
    anchors.push(anchor);
  }
  return anchors;
}
