import fc from "fast-check";
import { InputError } from "../../core/errors.js";
import { cycleOfEdges, EDGES, isRamp } from "../../core/profile/edges.js";
import type { LineName } from "../../core/profile/edges.js";
import { encodeProfile } from "../../core/client/encode-profile.js";
import { parseProfile } from "../../core/profile/parse.js";
import type { Gap, Profile } from "../../core/profile/schema.js";
import { measuredProfiles } from "../measured-panels.js";

const BUILT_IN = measuredProfiles();
/** No controller can keep a window that is narrower than its own late wake-ups. */
const SPARE_MS = 30;
const LIMIT = { severity: "limit", confidence: "assumed" } as const;

const draftGap = fc.record({
  from: fc.nat(16),
  // Mostly to an edge soon after, as in datasheets.
  ahead: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 16 })),
  minMs: fc.oneof(fc.constantFrom(0, 0.5, 10, 50, 200), fc.nat(120)),
  windowMs: fc.option(fc.integer({ min: 50, max: 400 }), { freq: 2, nil: undefined }),
});

const invented = fc
  .record({
    base: fc.constantFrom(...BUILT_IN),
    vledFirst: fc.boolean(),
    enableFirst: fc.boolean(),
    offMs: fc.integer({ min: 1, max: 500 }),
    gaps: fc.array(draftGap, { maxLength: 20, size: "max" }),
    vledVolts: fc.constantFrom({ min: 5, max: 9 }, { min: 7, max: 21 }, { min: 18, max: 28 }),
    pwmHz: fc.constantFrom(
      { min: 100, max: 1000 },
      { min: 200, typ: 240, max: 300 },
      { min: 1000, max: 10_000 },
    ),
    dutyPercent: fc.constantFrom({ min: 1, max: 100 }, { min: 5, max: 100 }, { min: 20, max: 90 }),
  })
  .map(({ base, vledFirst, enableFirst, offMs, gaps, vledVolts, pwmHz, dutyPercent }): Profile => {
    const pair = (one: LineName, other: LineName, swap: boolean): LineName[] =>
      swap ? [other, one] : [one, other];
    const order: LineName[] = [
      "VDD",
      ...pair("VIDEO", "VLED", vledFirst),
      ...pair("PWM", "LED_EN", enableFirst),
      ...(base.dcr ? (["DCR_EN"] as const) : []),
    ];
    const profile: Profile = {
      ...base,
      id: "RANDOM",
      ratings: { ...base.ratings, vled: { ...base.ratings.vled, volts: vledVolts } },
      backlight: { driver: "panel", ...base.backlight, pwmHz, dutyPercent },
      sequence: {
        order,
        gaps: [
          { from: "VDD.fall10", to: "VDD.rise10", minMs: offMs, ...LIMIT },
          { from: "VDD.rise10", to: "VDD.rise90", minMs: 0.5, maxMs: 10, ...LIMIT },
        ],
      },
    };
    const cycle = cycleOfEdges(order);
    for (const draft of gaps) {
      const [from, to] = [
        cycle[draft.from % cycle.length],
        cycle[(draft.from + draft.ahead) % cycle.length],
      ];
      // Within one step, it is the switch or the panel that sets the time.
      if (
        !from ||
        !to ||
        (EDGES[from].line === EDGES[to].line && EDGES[from].rising === EDGES[to].rising)
      )
        continue;
      const { minMs, windowMs } = draft;
      addIfValid(profile, {
        from,
        to,
        minMs,
        ...(windowMs ? { maxMs: minMs + windowMs } : {}),
        ...LIMIT,
      });
    }
    return profile;
  });

/** One in four is a built-in panel. */
export const randomProfile = fc.oneof(
  { arbitrary: invented, weight: 3 },
  fc.constantFrom(...BUILT_IN),
);

function addIfValid(profile: Profile, gap: Gap): void {
  profile.sequence.gaps.push(gap);
  try {
    encodeProfile(parseProfile(profile));
    const gaps = profile.sequence.gaps.map((one) =>
      one.maxMs === undefined || isRamp(one) ? one : { ...one, maxMs: one.maxMs - SPARE_MS },
    );
    encodeProfile({ ...profile, sequence: { ...profile.sequence, gaps } });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    profile.sequence.gaps.pop();
  }
}
