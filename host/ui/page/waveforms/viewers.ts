/** The page's two views of waveforms, and the gaps and failures that lead into them. */
import { element, part } from "../elements.js";
import { showTab } from "../tabs.js";
import type { View, WaveformSource } from "../view.js";
import { toNs } from "./time-text.js";
import { WaveformViewer } from "./viewer.js";

const viewers = { jig: viewerOf("jig"), capture: viewerOf("capture") };

function viewerOf(source: WaveformSource): WaveformViewer {
  const root = part(`${source}-waveforms`);
  root.append(element("waveforms-template", HTMLTemplateElement).content.cloneNode(true));
  return new WaveformViewer(root, source);
}

export function showWaveforms(keys: View["waveforms"]): void {
  viewers.jig.attach(keys.jig);
  viewers.capture.attach(keys.capture);
}

export function listenToSpans(): void {
  document.addEventListener("click", ({ target }) => {
    const link = (target as Element).closest<HTMLElement>("[data-span]");
    const { waveforms, originNs } = link?.closest<HTMLElement>("[data-waveforms]")?.dataset ?? {};
    if (!link?.dataset.span || (waveforms !== "jig" && waveforms !== "capture")) return;
    const [fromNs = 0, endNs = 0] = link.dataset.span
      .split(" ")
      .map((ms) => Number(originNs) + toNs(Number(ms)));
    showTab(waveforms);
    viewers[waveforms].goTo(fromNs, endNs);
  });
}
