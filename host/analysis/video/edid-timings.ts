/** Decides which modes of a built EDID go in its base block, and which in DisplayID. */
import {
  BASE_LIMITS,
  blankOf,
  CLOCK_STEP_HZ,
  DISPLAY_ID_LIMITS,
  exceededLimitOf,
} from "../../../core/edid/encode-timing.js";
import { BASE_TIMINGS, DISPLAY_ID_TIMINGS } from "../../../core/edid/encode.js";
import type { PlacedTimings } from "../../../core/edid/encode.js";
import { InputError, naming } from "../../../core/errors.js";
import type { Profile } from "../../../core/profile/schema.js";
import { judgeMode } from "./judge.js";
import type { ModeAxis, NamedMode, VideoMode } from "./mode.js";
import { modelineOf } from "./write-modeline.js";

const PART_TEXT = {
  active: "active size",
  frontPorch: "front porch",
  sync: "sync",
  backPorch: "back porch",
};

/** The first mode is the preferred one. With a profile, no mode that breaks its limits is offered. */
export function placeTimings(
  offered: readonly [NamedMode, ...NamedMode[]],
  profile: Profile | undefined,
): { timings: PlacedTimings; notes: string[] } {
  const notes: string[] = [];
  const storable = ({ origin, mode }: NamedMode): VideoMode => {
    const stored = naming(origin, () => storableMode(mode, profile));
    notes.push(...changesOf(mode, stored, profile).map((note) => `${origin}: ${note}`));
    return stored;
  };
  const [first, ...rest] = offered;
  const preferred = storable(first);
  const others = [...new Map(rest.map(storable).map((mode) => [modelineOf(mode), mode]))]
    .filter(([modeline]) => modeline !== modelineOf(preferred))
    .map(([, mode]) => mode);
  const [fitting, ...more] = [preferred, ...others].filter(
    (mode) => !exceededLimitOf(mode, BASE_LIMITS),
  );
  const base: [VideoMode, ...VideoMode[]] = [
    fitting ?? naming(first.origin, () => standInFor(preferred, profile)),
    ...more.slice(0, BASE_TIMINGS - 1),
  ];
  const left = [preferred, ...others].filter((mode) => !base.includes(mode));
  // DisplayID must name a preferred timing of its own.
  const displayId = left.length > 0 ? [...new Set([preferred, ...left])] : [];
  if (displayId.length > DISPLAY_ID_TIMINGS)
    throw new InputError(
      `${displayId.length} modes would have to go in DisplayID, but the jig serves room for only ${DISPLAY_ID_TIMINGS}`,
    );
  for (const mode of left) {
    const reason = exceededLimitOf(mode, BASE_LIMITS) ?? "the base block is full";
    notes.push(`only a source that reads DisplayID will see ${modelineOf(mode)}, as ${reason}`);
  }
  if (!fitting)
    notes.push(
      `the base block must have a mode, so this one was made up for it; check that the panel takes it: ${modelineOf(base[0])}`,
    );
  return { timings: { base, displayId }, notes };
}

/** With the nearest clock that an EDID can hold and the panel takes, and with both polarities. */
function storableMode(mode: VideoMode, profile: Profile | undefined): VideoMode {
  checkShape(mode);
  const steps = mode.clockHz / CLOCK_STEP_HZ;
  const polarised = (axis: ModeAxis): ModeAxis => ({
    ...axis,
    syncIsPositive: axis.syncIsPositive ?? false,
  });
  const withClock = (round: (steps: number) => number): VideoMode => ({
    ...mode,
    clockHz: round(steps) * CLOCK_STEP_HZ,
    horizontal: polarised(mode.horizontal),
    vertical: polarised(mode.vertical),
  });
  const nearest = withClock(Math.round);
  const exceeded = exceededLimitOf(nearest, DISPLAY_ID_LIMITS);
  if (exceeded) throw new InputError(`no EDID can hold it, as ${exceeded}`);
  const stored = [nearest, withClock(Math.floor), withClock(Math.ceil)].find(
    (one) => !breachOf(one, profile),
  );
  if (stored) return stored;
  throw new InputError(
    `it breaks ${breachOf(nearest, profile)}; the timing command shows the figures`,
  );
}

function checkShape(mode: VideoMode): void {
  if (mode.interlaced || mode.doubleScan)
    throw new InputError(
      `it is ${mode.interlaced ? "interlaced" : "doublescan"}, which no panel takes`,
    );
  if (!Number.isFinite(mode.clockHz))
    throw new InputError(`its clock of ${mode.clockHz} Hz is no number`);
  for (const axis of ["horizontal", "vertical"] as const) {
    for (const part of ["active", "frontPorch", "sync", "backPorch"] as const) {
      const figure = mode[axis][part];
      if (!Number.isInteger(figure) || figure < 1)
        throw new InputError(
          `its ${axis} ${PART_TEXT[part]} is ${figure}, but a valid EDID needs a whole number of at least 1`,
        );
    }
  }
}

function changesOf(given: VideoMode, stored: VideoMode, profile: Profile | undefined): string[] {
  const open = (["horizontal", "vertical"] as const).filter(
    (axis) => given[axis].syncIsPositive === undefined,
  );
  return [
    stored.clockHz !== given.clockHz &&
      `its clock of ${given.clockHz / 1e6} MHz is rounded to ${stored.clockHz / 1e6} MHz`,
    open.length > 0 &&
      `its ${open.join(" and ")} sync has no polarity, so the EDID states a negative one`,
    profile &&
      judgeMode(profile, stored).outcome === "not-judged" &&
      `${profile.id} has no timing limit by which to judge it`,
  ].filter((note) => typeof note === "string");
}

/** Which of the panel's limits a mode breaks, in words. */
function breachOf(mode: VideoMode, profile: Profile | undefined): string | undefined {
  if (!profile) return undefined;
  const broken = judgeMode(profile, mode).checks.filter(({ verdict }) => verdict === "fail");
  if (broken.length === 0) return undefined;
  return `the ${profile.id}'s limits on ${broken.map(({ name }) => name).join(", ")}`;
}

/** The same picture and totals, with the sync earlier and the clock divided as far as the base block needs. */
function standInFor(mode: VideoMode, profile: Profile | undefined): VideoMode {
  const moved = (axis: "horizontal" | "vertical"): ModeAxis => {
    const frontPorch = Math.min(mode[axis].frontPorch, BASE_LIMITS[axis].frontPorch);
    const sync = Math.min(mode[axis].sync, BASE_LIMITS[axis].sync);
    return { ...mode[axis], frontPorch, sync, backPorch: blankOf(mode[axis]) - frontPorch - sync };
  };
  const divisor = Math.ceil(mode.clockHz / BASE_LIMITS.maxClockHz);
  const standIn: VideoMode = {
    ...mode,
    clockHz: Math.round(mode.clockHz / divisor / CLOCK_STEP_HZ) * CLOCK_STEP_HZ,
    horizontal: moved("horizontal"),
    vertical: moved("vertical"),
  };
  const [exceeded, breach] = [exceededLimitOf(standIn, BASE_LIMITS), breachOf(standIn, profile)];
  if (!exceeded && !breach) return standIn;
  const cause =
    exceeded ??
    `${exceededLimitOf(mode, BASE_LIMITS)}, and the nearest mode that fits breaks ${breach}`;
  throw new InputError(
    `an EDID's base block must have a mode, and cannot hold this one, as ${cause}; ` +
      "add a second mode that it can hold, and this one will go in DisplayID",
  );
}
