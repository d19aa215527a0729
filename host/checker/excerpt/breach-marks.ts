/** What a picture must show of a breach: its wires, its times, and where the limit lay. */
import { EDGES } from "../../../core/profile/edges.js";
import type { EdgeName } from "../../../core/profile/edges.js";
import { CONNECTOR_WIRES } from "../../../core/trace/trace.js";
import type { ConnectorWire } from "../../../core/trace/trace.js";
import { breachSpanOf, isOverdue } from "../breach-span.js";
import type { TimeSpan } from "../breach-span.js";
import type { Check, Finding } from "../check.js";

export interface Marks extends TimeSpan {
  /**
   * A length is measured from the one time to the other, and a pulse is a length within PWM. What is
   * overdue began, and had not ended by the second time. A moment begins at the first time, and is
   * at its worst at the second. A level has no time.
   */
  kind: "length" | "pulse" | "overdue" | "moment" | "level";
  /** The bound that was broken, in the check's unit. */
  bound?: { side: "min" | "max"; value: number } | undefined;
  /** Where that bound lies on the time axis. */
  limitMs?: number | undefined;
}

/** The wires that a check names in other words. */
const IMPLIED_WIRES: [RegExp, ConnectorWire[]][] = [
  [/\bvideo\b/, ["VIDEO"]],
  [/while lit|at the start/, ["LED_EN"]],
  [/^VLED.* while lit/, ["PWM"]],
  [/^an input/, ["VIDEO", "PWM", "LED_EN", "DCR_EN"]],
];
/** These judge the level that a wire held longest in a whole capture. */
const OF_A_LEVEL = / (once settled|when high)$/;

function wireOfEdge(edge: EdgeName): ConnectorWire {
  return edge === "HPD.on" ? "HPD" : EDGES[edge].line;
}

/** For a check of the connector's trace. The first is the one that is judged. */
export function wiresOf({ gap, name }: Check): ConnectorWire[] {
  if (gap) return [wireOfEdge(gap.from), wireOfEdge(gap.to)];
  return [
    ...name.split(/\W+/).flatMap((word) => CONNECTOR_WIRES.filter((wire) => wire === word)),
    ...IMPLIED_WIRES.flatMap(([pattern, wires]) => (pattern.test(name) ? wires : [])),
  ];
}

export function marksOf({ check, untilMs }: Finding): Marks | undefined {
  const span = breachSpanOf(check);
  if (!span) return undefined;
  const { fromMs, toMs } = span;
  const { name, unit, firstBreach: { value } = {} } = check;
  const bound = boundOf(check);
  if (OF_A_LEVEL.test(name)) return { kind: "level", ...span, bound };
  if (unit === "ms" && (value !== undefined || toMs !== fromMs)) {
    const kind = isOverdue(check) ? "overdue" : "length";
    return { kind, ...span, bound, limitMs: bound && fromMs + bound.value };
  }
  if (name.includes("PWM") && untilMs !== undefined && value !== undefined && bound) {
    const periodMs = untilMs - fromMs;
    const endOf = (figure: number): number =>
      fromMs + (unit === "Hz" ? 1000 / figure : periodMs * (unit === "%" ? figure / 100 : figure));
    return { kind: "pulse", fromMs, toMs: endOf(value), bound, limitMs: endOf(bound.value) };
  }
  const isOfRail = !name.includes("PWM");
  return { kind: "moment", fromMs, toMs: isOfRail ? (untilMs ?? toMs) : toMs, bound };
}

function boundOf({ min, max, firstBreach }: Check): Marks["bound"] {
  if (min !== undefined && (firstBreach?.value ?? Infinity) < min)
    return { side: "min", value: min };
  return max === undefined ? undefined : { side: "max", value: max };
}
