/** The page shows the jig or a capture. The power bar stays above both. */
import { button, part } from "./elements.js";
import type { WaveformSource } from "./view.js";

const TABS = ["jig", "capture"] as const;

export function showTab(shown: WaveformSource): void {
  if (part(`${shown}-view`).hidden) window.scrollTo(0, 0);
  for (const tab of TABS) {
    part(`${tab}-view`).hidden = tab !== shown;
    button(`${tab}-tab`).setAttribute("aria-pressed", String(tab === shown));
  }
}

export function listenToTabs(): void {
  for (const tab of TABS) button(`${tab}-tab`).onclick = () => showTab(tab);
}
