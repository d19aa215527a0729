/** The values through which a sweep takes its gap, and the profile that makes the jig keep each. */
import { InputError, naming } from "../../core/errors.js";
import { cycleOfEdges, EDGES, isRamp } from "../../core/profile/edges.js";
import type { RailName } from "../../core/profile/edges.js";
import { encodeProfile } from "../../core/client/encode-profile.js";
import { gapText } from "../../core/profile/gap-text.js";
import { isOffTime } from "../../core/profile/parse.js";
import type { Gap, Profile } from "../../core/profile/schema.js";
import type { Sweep } from "./schema.js";

/** Where a sweep starts and ends unless it says, as multiples of the limit that it goes past. */
const PAST_MIN = { from: 1.2, to: 0 };
const PAST_MAX = { from: 0.5, to: 4 };
const LONGEST_MS = 60_000;

export class GapSweep {
  readonly gap: Gap;
  readonly valuesMs: number[];
  readonly tries: number;

  constructor(
    { gap: wanted, fromMs, toMs, points, tries }: Sweep,
    private readonly profile: Profile,
    private readonly mayLeave: boolean,
  ) {
    const gap = (this.gap = findGap(wanted, profile));
    const { minMs = 0, maxMs = Infinity } = gap;
    if (minMs === 0 && maxMs === Infinity && (fromMs === undefined || toMs === undefined))
      throw new InputError(`${gapText(gap)} has no limit to go past; give fromMs and toMs`);
    const [limitMs, usual] = minMs > 0 ? [minMs, PAST_MIN] : [maxMs, PAST_MAX];
    const first = fromMs ?? Math.min(usual.from * limitMs, (minMs + maxMs) / 2, LONGEST_MS);
    const last = toMs ?? Math.min(usual.to * limitMs, LONGEST_MS);
    const values = Array.from({ length: points }, (_, at) =>
      Math.round(first + ((last - first) * at) / (points - 1)),
    );
    this.valuesMs = [...new Set(values)];
    this.tries = tries;

    const outside = this.valuesMs.find((ms) => !this.isInside(ms));
    if (outside !== undefined && !mayLeave) {
      throw new InputError(
        `${outside} ms is outside ${gapText(gap)}, and may harm the panel; ` +
          "give --outside-datasheet to allow it",
      );
    }
    for (const ms of this.valuesMs) naming(`at ${ms} ms`, () => encodeProfile(this.profileAt(ms)));
  }

  /** By every gap between these two edges, cautions too. */
  isInside(ms: number): boolean {
    return this.profile.sequence.gaps
      .filter((gap) => this.hasSameEdges(gap))
      .every(({ minMs = 0, maxMs = Infinity }) => ms >= minMs && ms <= maxMs);
  }

  /** The rail whose current would show a failure. None if HPD would. */
  railToWatch(): RailName | undefined {
    const { from, to } = this.gap;
    if ([from, to].some((edge) => !["VDD", "VIDEO"].includes(EDGES[edge].line)))
      return this.profile.ratings.vled ? "VLED" : "VDD";
    return this.profile.link.type === "edp" && to === "VDD.rise10" ? undefined : "VDD";
  }

  hasSameEdges({ from, to }: Pick<Gap, "from" | "to">): boolean {
    return from === this.gap.from && to === this.gap.to;
  }

  /** Only the gap changes, and cautions that would hold it back. Other limits, and all ratings, stay. */
  profileAt(ms: number): Profile {
    const { profile, gap, mayLeave } = this;
    const cycle = cycleOfEdges(profile.sequence.order);
    const spanOf = ({ from, to }: Gap): [number, number] => [
      cycle.indexOf(from),
      cycle.indexOf(to),
    ];
    const isWithin = (inner: Gap, outer: Gap): boolean => {
      const [[start, end], [outerStart, outerEnd]] = [spanOf(inner), spanOf(outer)];
      return start < end && outerStart <= start && end <= outerEnd;
    };
    const holdsBack = (other: Gap): boolean =>
      ms < (gap.minMs ?? 0)
        ? isWithin(other, gap)
        : other.maxMs !== undefined && isWithin(gap, other);
    const gaps = profile.sequence.gaps.flatMap((other): Gap[] => {
      if (this.hasSameEdges(other))
        return [{ ...other, minMs: ms, maxMs: mayLeave ? undefined : other.maxMs }];
      return other.severity === "caution" && !this.isInside(ms) && holdsBack(other) ? [] : [other];
    });
    return { ...profile, sequence: { ...profile.sequence, gaps } };
  }
}

function findGap(wanted: string, { id, sequence }: Profile): Gap {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, "");
  const namesOf = (gap: Gap): string[] => [
    ...(isOffTime(gap) ? ["off-time"] : []),
    ...(gap.label ? [gap.label] : []),
    `${gap.from}..${gap.to}`,
  ];
  // The rest are the doing of a load switch, or of the panel.
  const isTimed = (gap: Gap): boolean => !isRamp(gap) && gap.to !== "HPD.on" && isSequenced(gap);
  const limitsFirst = sequence.gaps.toSorted((a, b) => b.severity.localeCompare(a.severity));
  const gap = limitsFirst.find((one) => namesOf(one).map(plain).includes(plain(wanted)));
  if (gap && isTimed(gap)) return gap;
  const choices = new Set(limitsFirst.filter(isTimed).map((one) => namesOf(one)[0]));
  const cause = gap ? `the jig does not time ${gapText(gap)}` : `the ${id} has no gap "${wanted}"`;
  throw new InputError(`${cause}; it can sweep ${[...choices].join(", ")}`);
}

/** A sweep powers straight up and down, without DCR and without a choice of how long it stays lit. */
function isSequenced({ from, to }: Gap): boolean {
  const [start, end] = [EDGES[from], EDGES[to]];
  return start.line !== "DCR_EN" && end.line !== "DCR_EN" && !(start.rising && !end.rising);
}
