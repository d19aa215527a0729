/** The legend of the table of gaps. */
import type { Check } from "../checker/check.js";
import type { Gap } from "../../core/profile/schema.js";
import { markup } from "./markup.js";
import type { Markup } from "./markup.js";

const EDGES_TEXT: Record<Gap["confidence"], string> = {
  printed: "The datasheet's diagram shows the two edges.",
  inferred: "The datasheet prints the figure, and the two edges are deduced.",
  weak: "The edges are deduced, and other readings of the datasheet are plausible.",
  borrowed: "The gap is from a standard, because the datasheet has no sequence.",
  assumed: "The gap is a careful reading of our own.",
  generic: "Neither the edges nor the figure are from this panel's datasheet.",
};

/** It explains only the words that these checks use. */
export function gapKey(checks: readonly Check[]): Markup {
  const words = Object.entries(EDGES_TEXT)
    .filter(([word]) => checks.some(({ gap }) => gap?.confidence === word))
    .map(([word, meaning]) => markup`<li><b>${word}</b>: ${meaning}</li>`);
  return markup`<p class="key">A broken limit fails, and a broken caution warns. The column Edges says how sure it is which two edges a gap spans.</p><ul class="key">${words}</ul>`;
}
