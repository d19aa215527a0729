import { VcdWriter } from "../../../core/trace/vcd-writer.js";
import type { Lane, Waveforms } from "./waveforms.js";
import type { Span } from "./window.js";

type Change = [timeNs: number, value: number];

/** Every sample of a stretch as a Value Change Dump, in pieces. Its time 0 is the stretch's start. */
export function* vcdPieces(waveforms: Waveforms, asked: Span): Generator<string, void> {
  const { lanes, whole } = waveforms;
  const fromNs = Math.round(Math.max(asked.fromNs, whole.fromNs));
  const span = { fromNs, toNs: Math.max(fromNs, Math.min(asked.toNs, whole.toNs)) };
  const names = namesOf(lanes);
  const reals = names.filter((_, at) => lanes[at]?.kind === "analogue");
  const pieces: string[] = [];
  const writer = new VcdWriter((text) => pieces.push(text), {
    scope: "waveforms",
    wires: names,
    reals,
    stepNs: 1,
  });
  const queues = lanes.map((lane, at) => {
    const changes = changesOf(lane, span);
    return { name: names[at] as string, changes, next: changes.next().value };
  });
  for (;;) {
    let earliest = queues[0];
    for (const queue of queues)
      if ((queue.next?.[0] ?? Infinity) < (earliest?.next?.[0] ?? Infinity)) earliest = queue;
    if (!earliest?.next) break;
    const [timeNs, value] = earliest.next;
    writer.change(
      timeNs - fromNs,
      earliest.name,
      Number.isInteger(value) ? value : Number(value.toPrecision(6)),
    );
    earliest.next = earliest.changes.next().value;
    if (pieces.length > 0) yield pieces.pop() as string;
  }
  writer.finish(span.toNs - fromNs);
  yield* pieces;
}

function* changesOf({ signal }: Lane, span: Span): Generator<Change, undefined> {
  const [changes, { endNs }] = [signal.changesIn(span), signal];
  yield [span.fromNs, signal.valueAt(span.fromNs)];
  yield* changes;
  if (endNs >= span.fromNs && endNs < span.toNs) yield [endNs, NaN];
}

/** A name in a dump has no spaces, and a capture's channels may be called anything. */
function namesOf(lanes: readonly Lane[]): string[] {
  const names = lanes.map(({ name }) => name.replace(/\W+/g, "_"));
  return names.map((name, at) => (names.indexOf(name) < at ? `${name}_${at + 1}` : name));
}
