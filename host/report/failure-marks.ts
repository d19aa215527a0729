/** Marks each breach in its picture: its edges, its length, and its limit. */
import { wiresOf } from "../checker/excerpt/breach-marks.js";
import { VERDICT_TEXT, withUnit } from "./check-text.js";
import { limitVoltsOf } from "./failure-layout.js";
import type { Layout, MarkedBreach, Row } from "./failure-layout.js";
import { valueText } from "./failure-text.js";
import { markup } from "./markup.js";
import type { Content, Markup } from "./markup.js";

export function breachMarks(layout: Layout): Markup[] {
  const marks = layout.breaches.map((breach) => {
    const lane = layout.lanes.find((one) => one.breach === breach);
    const volts = layout.rows.map((row) => voltageLimit(breach, row, layout));
    const { lines, words } = lane ? laneOf(breach, lane.y, layout) : {};
    return {
      breach,
      lines: [lines, volts.map((one) => one?.lines)],
      words: [words, volts.map((one) => one?.words)],
    };
  });
  // The words come last, so that no line runs through them, and a failure lies over a warning.
  marks.reverse();
  return (["lines", "words"] as const).flatMap((part) =>
    marks.map(
      ({ breach, [part]: content }) =>
        markup`<g class="breach ${breach.check.verdict}" data-number="${breach.number}">${content}</g>\n`,
    ),
  );
}

interface Drawn {
  lines: Content;
  words: Content;
}

function laneOf(breach: MarkedBreach, y: number, layout: Layout): Drawn {
  const { kind, check, number, fromMs, toMs, limitMs } = breach;
  const { x, rows } = layout;
  const [first, second] = wiresOf(check).map((wire) =>
    rows.find(({ waveform }) => waveform.wire === wire),
  );
  const [from, to] = [x(fromMs), x(toMs)];
  const hasLength = kind !== "moment";
  // A gap's moment is its second edge, which came without the first. Other rules have no one wire.
  const startRow =
    check.gap && !hasLength ? second : check.unit === "ms" && !check.gap ? undefined : first;
  const endRow = check.gap ? second : startRow;
  const lines = [
    edge("from", from, startRow, y),
    hasLength && kind !== "overdue" && edge("to", to, endRow, y),
    hasLength && markup`<line class="length" x1="${from}%" x2="${to}%" y1="${y}" y2="${y}"/>`,
    hasLength && arrowhead(to, y, toMs >= fromMs),
    markup`<circle cx="${from}%" cy="${y}" r="2.5"/>`,
  ];
  const value = `${number}: ${VERDICT_TEXT[check.verdict]} ${valueText(breach)}`;
  const [left, right] = hasLength ? [Math.min(from, to), Math.max(from, to)] : [from, from];
  const words = [label("value", left < 50 ? left : right, y - 7, value)];
  // A state that may not last at all has its limit at its own start.
  if (limitMs !== undefined && (check.gap || limitMs !== fromMs)) {
    const at = x(limitMs);
    lines.push(markup`<line class="limit" x1="${at}%" x2="${at}%" y1="0" y2="${y + 14}"/>`);
    words.push(label("bound", at, y + 13, boundText(breach)));
  }
  return { lines, words };
}

/** A line from the edge on its wire down to the lane. */
function edge(name: string, at: number, row: Row | undefined, laneY: number): Markup {
  const columns = row?.columns ?? [];
  const column = columns[Math.min(columns.length - 1, Math.floor((at / 100) * columns.length))];
  const y = row && column && row.y((column[0] + column[1]) / 2);
  return markup`<line class="edge ${name}" x1="${at}%" x2="${at}%" y1="${y ?? 0}" y2="${laneY + 4}"/>${y !== undefined && markup`<circle cx="${at}%" cy="${y}" r="2.5"/>`}`;
}

function arrowhead(at: number, y: number, pointsRight: boolean): Markup {
  return markup`<svg x="${at}%" y="${y}"><path d="M0 0L${pointsRight ? -7 : 7} -3.5v7Z"/></svg>`;
}

function voltageLimit(breach: MarkedBreach, row: Row, { breaches }: Layout): Drawn | undefined {
  const volts = limitVoltsOf(breach, row.waveform);
  if (volts === undefined) return undefined;
  const y = row.y(volts);
  // Two limits of one rail may lie close together, so their words take turns at the ends.
  const turn = breaches
    .filter((one) => limitVoltsOf(one, row.waveform) !== undefined)
    .indexOf(breach);
  const at = turn % 2 === 0 ? 100 : 0;
  // They stand on the allowed side, where they hide nothing of the breach.
  const awayY = 12 * Math.floor(turn / 2);
  const wordsY = breach.bound?.side === "min" ? y - 4 - awayY : y + 12 + awayY;
  return {
    lines: markup`<line class="limit" x1="0" x2="100%" y1="${y}" y2="${y}"/>`,
    words: label("bound", at, wordsY, boundText(breach)),
  };
}

/** It runs towards the middle, where even a narrow picture has room. */
function label(name: string, at: number, y: number, words: string): Markup {
  const isLeft = at < 50;
  return markup`<text class="${name} ${isLeft ? "start" : "end"}" x="${at}%" dx="${isLeft ? 4 : -4}" y="${y}">${words}</text>`;
}

function boundText({ bound, check, number }: MarkedBreach): string {
  return bound ? `${number}: ${bound.side} ${withUnit(String(bound.value), check)}` : "";
}
