/** Answers the page's requests, and gives the waveforms as VCD. */
import { setImmediate } from "node:timers/promises";
import { InputError } from "../../core/errors.js";
import { vcdPieces } from "./waveform-store/vcd-export.js";
import type { Span } from "./waveform-store/window.js";
import type { LiveBench } from "./live-bench.js";
import type { LiveJig } from "./live-jig.js";
import type { PageRequest } from "./requests.js";
import { cycleWindowOf } from "./waveforms/cycle-span.js";

export async function answerRequest(bench: LiveBench, request: PageRequest): Promise<unknown> {
  const { files, catalog } = bench;
  switch (request.ask) {
    case "window": {
      if (request.of === "capture") return files.needCapture().window(request);
      const live = needLiveJig(bench);
      return live.waveforms.read().window(request, latestCycleOf(live));
    }
    case "upload":
      return files.begin(request.files);
    case "upload-end":
      return files.end(request.upload);
    case "capture-panel":
      return files.choosePanel(request.capture, catalog.find(request.panel));
    case "capture-role":
      return files.needCapture(request.capture).chooseRole(request.place, request.role);
    case "capture-check":
      return void files.needCapture(request.capture).check();
    case "capture-close":
      files.needCapture(request.capture);
      return files.closeCapture();
  }
}

export function vcdOf(bench: LiveBench, of: "jig" | "capture", span: Span): AsyncGenerator<string> {
  if (of === "capture") return bench.files.needCapture().vcd(span);
  const pieces = vcdPieces(needLiveJig(bench).waveforms.read(), span);
  return (async function* () {
    // The jig is served between the pieces.
    for (const piece of pieces) yield await setImmediate(piece);
  })();
}

function needLiveJig({ connection: { live } }: LiveBench): LiveJig {
  if (!live) throw new InputError("no jig is open");
  return live;
}

function latestCycleOf({ cycles, contact, waveforms }: LiveJig): Span | undefined {
  const { judged, originNs = 0 } = cycles.latest(contact?.status) ?? {};
  return cycleWindowOf(
    judged === "too-long" ? undefined : judged?.timing,
    originNs,
    waveforms.nowNs,
  );
}
