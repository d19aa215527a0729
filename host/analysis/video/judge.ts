/** Judges a video mode against whichever of the panel's modes suits it best. */
import type { Profile } from "../../../core/profile/schema.js";
import { linkChecks, pictureChecks, porchChecks, timingChecks } from "./mode-checks.js";
import type { PanelMode, VideoCheck } from "./mode-checks.js";
import { refreshHzOf } from "./mode.js";
import type { VideoMode } from "./mode.js";

/** not-judged: nothing is broken, but the profile has no limit that bears on this mode. */
export type ModeOutcome = "pass" | "fail" | "not-judged";

export interface ModeJudgement {
  outcome: ModeOutcome;
  /** The panel's mode whose limits were used: one that fits, or else the nearest. */
  panelMode?: { name: string; fits: boolean } | undefined;
  checks: VideoCheck[];
  /** The limits that the profile leaves open, in words. */
  open: string[];
}

const FAR_SHARE = 0.25;

export function judgeMode(profile: Profile, mode: VideoMode): ModeJudgement {
  const nearest = nearestPanelMode(profile, mode);
  const timing = timingChecks(profile, mode, nearest);
  const link = linkChecks(profile, mode);
  const checks = [
    ...pictureChecks(profile, mode),
    ...timing,
    ...porchChecks(profile, mode),
    ...link,
  ];
  const unbroken = timing.some(isPass) && !isFarOut(timing) ? "pass" : "not-judged";
  const outcome = checks.some(({ verdict }) => verdict === "fail") ? "fail" : unbroken;
  return {
    outcome,
    panelMode: nearest && { name: nearest.name, fits: outcome === "pass" },
    checks,
    open: [...timing, ...link.filter((check) => check.max === undefined)].flatMap(openText),
  };
}

/** A mode that fails outweighs one that was not judged, and that outweighs any pass. */
export function worstOutcome(judgements: readonly ModeJudgement[]): ModeOutcome {
  const outcomes = judgements.map(({ outcome }) => outcome);
  if (outcomes.includes("fail")) return "fail";
  return outcomes.length === 0 || outcomes.includes("not-judged") ? "not-judged" : "pass";
}

function nearestPanelMode(profile: Profile, mode: VideoMode): PanelMode | undefined {
  const candidates = profile.video.modes.map((limits) => {
    const checks = timingChecks(profile, mode, limits);
    return {
      limits,
      miss: checks.reduce((sum, check) => sum + missOf(check), 0),
      unjudged: Number(!checks.some(isPass)),
      offHz: Math.abs(refreshHzOf(mode) - (limits.refreshHz?.typ ?? 0)),
    };
  });
  return candidates.sort(
    (a, b) => a.miss - b.miss || a.unjudged - b.unjudged || a.offHz - b.offHz,
  )[0]?.limits;
}

/** How far a value lies outside its limits, as a share that is comparable between units. */
function missOf({ verdict, measured, min = -Infinity, max = Infinity }: VideoCheck): number {
  if (verdict !== "fail" || !measured) return 0;
  const limit = measured.mean < min ? min : max;
  return Math.abs(measured.mean - limit) / Math.max(measured.mean, limit);
}

/** Far from the typical clock or rate, on a side on which the profile limits neither. */
function isFarOut(timing: readonly VideoCheck[]): boolean {
  const rates = timing.filter(({ unit }) => unit === "MHz" || unit === "Hz");
  const shares = rates.flatMap(({ measured, typical }) =>
    measured && typical ? measured.mean / typical - 1 : [],
  );
  const isOpen = (end: "min" | "max"): boolean => rates.every((check) => check[end] === undefined);
  return shares.some((share) => Math.abs(share) > FAR_SHARE && isOpen(share > 0 ? "max" : "min"));
}

function isPass({ verdict }: VideoCheck): boolean {
  return verdict === "pass";
}

function openText({ name, min, max }: VideoCheck): string[] {
  if (min === undefined) return [`${name} (no ${max === undefined ? "limit" : "minimum"})`];
  return max === undefined ? [`${name} (no maximum)`] : [];
}
