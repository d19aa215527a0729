import type { Timing } from "../../checker/timing-sketch.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { Span } from "../waveform-store/window.js";
import { cycleSpanOf, isOver } from "../cycle/cycle-watch.js";

const MARGIN = { share: 0.05, leastNs: 5 * NS_PER_MS };

/** A cycle's span in the waveforms, with room for its ramps. One that is not over goes on to `endNs`. */
export function cycleWindowOf(
  timing: Timing | undefined,
  originNs: number,
  endNs: number,
): Span | undefined {
  const span = cycleSpanOf(timing);
  if (!span) return undefined;
  const [fromNs, lastNs] = [originNs + span.fromMs * NS_PER_MS, originNs + span.toMs * NS_PER_MS];
  const toNs = isOver({ timing }) ? lastNs : Math.max(lastNs, endNs);
  const marginNs = Math.max(MARGIN.leastNs, MARGIN.share * (toNs - fromNs));
  return { fromNs: fromNs - marginNs, toNs: toNs + marginNs };
}
