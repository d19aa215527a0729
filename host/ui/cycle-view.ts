/** The timing diagram as it grows, and the verdicts on its gaps. */
import type { Check } from "../checker/check.js";
import { LevelJudge } from "../checker/level-judge.js";
import type { LevelJudgement } from "../checker/level-judge.js";
import { faultEntryText, faultJson } from "../../core/client/faults.js";
import { cycleOfEdges, EDGES } from "../../core/profile/edges.js";
import type { Profile } from "../../core/profile/schema.js";
import { genericLimitsOf } from "../record/generic-limits.js";
import { verdictCounts } from "../report/check-text.js";
import { brokenOf } from "../report/consequences.js";
import { splitBreaches } from "../report/explanation.js";
import { EVIDENCE_TEXT } from "../report/facts.js";
import { gapKey } from "../report/gap-key.js";
import { markup } from "../report/markup.js";
import type { Markup } from "../report/markup.js";
import { GENERIC_TEXT } from "../report/outcome-text.js";
import { checkTable } from "../report/tables.js";
import { timingDiagram } from "../report/timing-diagram.js";
import { layoutOf } from "../report/timing-layout.js";
import type { Room } from "../report/timing-layout.js";
import { isGapLimit } from "../jig/run/evidence.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import { consequenceList, findingList, linkedTo, spanOf } from "./breach-view.js";
import type { LatestJudged } from "./cycle/cycle-tracker.js";
import { endMsOf, isOver, MOST_EDGES } from "./cycle/cycle-watch.js";
import { pageText } from "./page-text.js";

export interface CycleRegions {
  verdicts: Markup;
  timing: Markup;
  gaps: Markup;
}

const NOTHING = markup``;

export function cycleRegions(
  profile: Profile | undefined,
  latest: LatestJudged | undefined,
): CycleRegions {
  const { judged, source, originNs = 0, fault, isFaultAfterEnd } = latest ?? {};
  if (!profile || judged === "too-long" || !judged?.timing || !source) {
    const words =
      judged === "too-long"
        ? `This cycle has more than ${MOST_EDGES} edges, or a rail that never rests, and is not judged.`
        : "Each edge is drawn here, and each gap judged, as the panel is switched on and off.";
    const gaps = profile ? gapTable(new LevelJudge(profile, false).finish(0)) : NOTHING;
    return { verdicts: NOTHING, timing: markup`<p class="empty">${words}</p>`, gaps };
  }
  const { cycles, timing } = judged;
  const broken = judged.checks.filter(({ firstBreach }) => firstBreach);
  const shown = judged.checks.filter((check) => check.gap || broken.includes(check));
  const hasEnded = isOver(judged);
  const worst = ["fail", "warn"].find((one) => broken.some(({ verdict }) => verdict === one));
  const isWhole = hasEnded && shown.filter(isGapLimit).every(({ verdict }) => verdict === "pass");
  const { effect, consequences, findings } = isFaultAfterEnd
    ? splitAtEnd(judged)
    : splitBreaches(judged.checks, timing, fault && faultJson(fault));
  const isEndedByFault = fault !== undefined && !isFaultAfterEnd;
  const cause =
    fault &&
    (isEndedByFault || consequences.length > 0) &&
    markup`<div class="cause fail"><p><b>${pageText(faultEntryText(fault))}.</b> ${effect}</p>${consequenceList(consequences, judged.checks)}</div>`;
  // The diagram has the lesser ones too, and a long list would push it out of sight.
  const gravest = findings.filter(({ verdict }) => verdict === findings[0]?.verdict);
  const counts = verdictCounts(shown).replace("not measured", hasEnded ? "$&" : "to come");
  const isGeneric = genericLimitsOf(shown) > 0;
  const growing = { room: roomFor(profile), isOver: hasEnded };
  const diagram = timingDiagram({ ...timing, cycle: cycles }, judged.checks, profile, growing);
  return {
    verdicts: markup`<span class="chip ${isEndedByFault ? "fail" : (worst ?? (isWhole && (isGeneric ? "warn" : "pass")))}">Cycle ${cycles}${isGeneric && `, ${GENERIC_TEXT}`}${isEndedByFault && ", ended by a fault"}: ${counts}</span> <span class="soft">by ${EVIDENCE_TEXT[source]}</span>`,
    timing: linkedTo("jig", originNs, [cause, findingList(gravest, judged.checks), diagram]),
    gaps: linkedTo("jig", originNs, gapTable(judged)),
  };
}

/** A wire that moves while the panel is off still counts toward the last cycle. */
function splitAtEnd({ checks, timing }: LevelJudgement): ReturnType<typeof splitBreaches> {
  const findings = brokenOf(checks);
  const isLate = ({ firstBreach }: Check): boolean => (firstBreach?.atMs ?? 0) > endMsOf(timing);
  return {
    effect: "This happened after the cycle, with the panel off.",
    consequences: findings.filter(isLate),
    findings: findings.filter((check) => !isLate(check)),
  };
}

function gapTable({ checks, timing }: LevelJudgement): Markup {
  const gaps = checks.filter(({ gap }) => gap);
  const spans = gaps.map((check) => spanOf(check, checks, timing));
  // Only one cycle is judged, so its number would say nothing.
  const unnumbered = gaps.map((check) => ({ ...check, firstBreach: {} }));
  return markup`${checkTable(unnumbered, spans)}${gapKey(gaps)}`;
}

/** From a made-up cycle with every edge in it, of which only the layout is kept. */
function roomFor(profile: Profile): Room {
  const judge = new LevelJudge(profile, true);
  const edges = cycleOfEdges(profile.sequence.order)
    .filter((name) => name !== "HPD.on" || profile.link.type === "edp")
    .map((name) => EDGES[name]);
  for (const { level } of edges.filter(({ rising }) => rising))
    judge.see({ timeNs: 0, level, high: false, initial: true });
  let timeNs = 0;
  for (const { level, rising } of edges) {
    judge.see({ timeNs: (timeNs += 10 * NS_PER_MS), level, high: rising, initial: false });
    if (level === "VDD>90" && !rising && profile.link.type === "edp")
      judge.see({ timeNs: ++timeNs, level: "HPD", high: false, initial: false });
  }
  const { timing, checks } = judge.finish(timeNs);
  return timing ? layoutOf(timing, checks, profile).room : { stretch: 1, lanes: [] };
}
