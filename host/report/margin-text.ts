import { gapText } from "../../core/profile/gap-text.js";
import type { Margin, SweepPoint } from "../record/margin.js";

export function pointMeasuredText({ measuredMs }: SweepPoint): string {
  if (!measuredMs) return "not measured";
  return [...new Set([measuredMs.min, measuredMs.max].map((ms) => ms.toFixed(1)))].join("..");
}

export function resultText({ cameUp, cause }: SweepPoint): string {
  return cameUp ? "came up" : `did not come up: ${cause}`;
}

export function sweepPointText(point: SweepPoint): string {
  const outside = point.insideDatasheet ? "" : ", outside the datasheet";
  return `asked ${point.askedMs} ms, measured ${pointMeasuredText(point)}${outside}: ${resultText(point)}`;
}

export function marginText({ gap, points, comesUpAtMs, failsAtMs }: Margin): string {
  const findings = [
    comesUpAtMs !== undefined && `comes up at ${comesUpAtMs.toFixed(1)} ms`,
    failsAtMs !== undefined && `does not come up at ${failsAtMs.toFixed(1)} ms`,
  ].filter(Boolean);
  const isAllGood = points.every(({ cameUp }) => cameUp);
  const finding = `the panel ${findings.join(", and ")}${isAllGood ? ", and at every other point" : ""}`;
  return `Sweep of ${gapText(gap)}: ${findings.length > 0 ? finding : "no margin was found"}.`;
}
