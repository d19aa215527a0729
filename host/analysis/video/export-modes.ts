/** The modes that an export offers. None of them breaks a limit of the profile. */
import { InputError } from "../../../core/errors.js";
import { edidOf } from "../../../core/profile/parse.js";
import type { Profile } from "../../../core/profile/schema.js";
import { modesOfEdid } from "./edid-modes.js";
import { judgeMode } from "./judge.js";
import type { ModeJudgement } from "./judge.js";
import { channelsOf } from "./mode-checks.js";
import type { PanelMode } from "./mode-checks.js";
import type { ModeAxis, NamedMode, VideoMode } from "./mode.js";

export type JudgedMode = NamedMode & ModeJudgement;

/** The EDID's modes first, then the typical figures of each mode of the panel that the EDID lacks. */
export function exportedModes(profile: Profile): [JudgedMode, ...JudgedMode[]] {
  const valid = (modes: readonly NamedMode[]): JudgedMode[] =>
    modes
      .map((named) => ({ ...named, ...judgeMode(profile, named.mode) }))
      .filter(({ outcome }) => outcome !== "fail");
  const edid = edidOf(profile);
  const listed = edid ? modesOfEdid(edid) : [];
  const own = valid(listed.map(({ origin, mode }) => ({ origin: `the EDID's ${origin}`, mode })));
  const typical = profile.video.modes
    .filter(({ name }) => !own.some(({ panelMode }) => panelMode?.name === name))
    .flatMap((limits) => typicalMode(profile, limits, listed[0]?.mode));
  const [first, ...rest] = [...own, ...valid(typical)];
  if (first) return [first, ...rest];
  throw new InputError(
    `${profile.id} has no mode within its own limits; the timing command shows what its EDID ` +
      "breaks. Correct edid, or give typ for clockMhz, hTotal and vTotal in video.modes",
  );
}

export function exportedModeText({ origin, outcome, open }: JudgedMode): string {
  if (outcome !== "pass") return `From ${origin}. NOT JUDGED: the profile has no timing limits.`;
  return `From ${origin}.${open.length > 0 ? ` Left open: ${open.join("; ")}.` : ""}`;
}

/** Without typical porches, the sync keeps the place that it has in the EDID if it can. */
function typicalMode(profile: Profile, limits: PanelMode, pattern?: VideoMode): NamedMode[] {
  const [clockMhz, hTotal, vTotal] = [limits.clockMhz?.typ, limits.hTotal?.typ, limits.vTotal?.typ];
  if (!clockMhz || !hTotal || !vTotal) return [];
  const { width, height, minimumClocks, minimumLines, typicalClocks, typicalLines } = profile.video;
  const channels = channelsOf(profile);
  const axisOf = (
    active: number,
    total: number,
    step: number,
    minimum: typeof minimumClocks,
    typical: typeof typicalClocks,
    like?: ModeAxis,
  ): ModeAxis => {
    const least = (part: keyof NonNullable<typeof minimum>): number =>
      step * Math.max(1, Math.ceil(minimum?.[part] ?? 0));
    const wanted = (part: "frontPorch" | "sync"): number =>
      Math.max(typical ? step * Math.round(typical[part]) : (like?.[part] ?? 0), least(part));
    const blank = Math.round(total) * step - active;
    const wantedFront = wanted("frontPorch");
    const wantedSync = wanted("sync");
    const fits = wantedFront + wantedSync + least("backPorch") <= blank;
    const frontPorch = fits ? wantedFront : least("frontPorch");
    const sync = fits ? wantedSync : least("sync");
    const backPorch = blank - frontPorch - sync;
    return { active, frontPorch, sync, backPorch, syncIsPositive: like?.syncIsPositive };
  };
  const mode = {
    clockHz: Math.round(clockMhz * channels * 1e6),
    horizontal: axisOf(width, hTotal, channels, minimumClocks, typicalClocks, pattern?.horizontal),
    vertical: axisOf(height, vTotal, 1, minimumLines, typicalLines, pattern?.vertical),
    interlaced: false,
    doubleScan: false,
  };
  return [{ origin: `the typical figures of the ${limits.name} mode`, mode, isFromTotals: true }];
}
