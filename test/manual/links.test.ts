import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { anchorsOf, linksOf, PAGES, readPage } from "./markdown.js";

function resolves(page, link) {
  const [path, anchor] = link.split("#").map(decodeURIComponent);
  const file = path === "" ? page : join(dirname(page), path);
  // By the listing, because GitHub minds a name's case even where the disk does not.
  if (!existsSync(file) || !readdirSync(dirname(file)).includes(basename(file))) return false;
  return anchor === undefined || anchorsOf(readPage(file)).includes(anchor);
}

test.each(PAGES)("each relative link of %s leads to a file, and to its heading", (page) => {
  const relative = linksOf(readPage(page)).filter((link) => !/^[a-z]+:/.test(link));
  expect(relative.filter((link) => !resolves(page, link))).toEqual([]);
});

test("the README links to every page of the manual", () => {
  const linked = linksOf(readPage("README.md")).map((link) => link.split("#")[0]);
  expect(PAGES.filter((page) => page !== "README.md" && !linked.includes(page))).toEqual([]);
});

test("a link to a missing file or heading does not resolve", () => {
  const links = ["#limits", "#Limits", "docs/none.md", "docs/Glossary.md", "docs/glossary.md#none"];
  expect(links.filter((link) => resolves("README.md", link))).toEqual(["#limits"]);
});

test("anchors follow GitHub's rules", () => {
  const page = "# 1. A rail's `VDD_EN`\n## 100 µF (C1, C7)\n## A & [b](c.md)\n## Pins\n## Pins\n";
  expect(anchorsOf(`${page}\`\`\`sh\n# a comment\n\`\`\`\n`)).toEqual([
    "1-a-rails-vdd_en",
    "100-µf-c1-c7",
    "a--b",
    "pins",
    "pins-1",
  ]);
});

test("links are found in prose and in images, but not in code", () => {
  const page = "[`a`](a.md#x) ![b\nc](b.png) `[d](d.md)`\n\n[e]: e.md\n```\n[f](f.md)\n```\n";
  expect(linksOf(page)).toEqual(["a.md#x", "b.png", "e.md"]);
});
