/** Answers the page's requests, and gives the waveforms as VCD. */
import { setImmediate } from "node:timers/promises";
import { InputError } from "../../core/errors.js";
import { vcdPieces } from "./waveform-store/vcd-export.js";
import type { Span } from "./waveform-store/window.js";
import type { PageBackend } from "./page-backend.js";
import type { LiveJig } from "./live-jig.js";
import type { PageRequest } from "./requests.js";
import { cycleWindowOf } from "./waveforms/cycle-span.js";

export async function answerRequest(backend: PageBackend, request: PageRequest): Promise<unknown> {
  const { files, catalog } = backend;
  switch (request.ask) {
    case "window": {
      if (request.of === "capture") return files.needCapture().window(request);
      const live = needLiveJig(backend);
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

export function vcdOf(
  backend: PageBackend,
  of: "jig" | "capture",
  span: Span,
): AsyncGenerator<string> {
  if (of === "capture") return backend.files.needCapture().vcd(span);
  const pieces = vcdPieces(needLiveJig(backend).waveforms.read(), span);
  return (async function* () {
    // The jig is served between the pieces.
    for (const piece of pieces) yield await setImmediate(piece);
  })();
}

function needLiveJig({ connection: { live } }: PageBackend): LiveJig {
  if (!live) throw new InputError("no jig is open");
  return live;
}

function latestCycleOf({ cycles, polled, waveforms }: LiveJig): Span | undefined {
  const { judged, originNs = 0 } = cycles.latest(polled?.status) ?? {};
  return cycleWindowOf(
    judged === "too-long" ? undefined : judged?.timing,
    originNs,
    waveforms.nowNs,
  );
}
