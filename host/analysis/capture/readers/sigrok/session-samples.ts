import type { SampleSink } from "../../capture.js";
import { STRETCH_TICKS } from "../../limits.js";
import { LogicMask } from "./logic-mask.js";
import type { SampleStream } from "./sample-stream.js";

export interface SessionStreams {
  logic: { stream: SampleStream; bits: { slot: number; bit: number }[] } | undefined;
  analogue: { stream: SampleStream; slot: number }[];
  sampleNs: number;
}

/** Plays the streams side by side: every analogue sample, and each change of a logic bit. */
export async function* playSamples(
  session: SessionStreams,
  sink: SampleSink,
): AsyncGenerator<void, void> {
  const { logic, analogue, sampleNs } = session;
  const streams = [...(logic ? [logic] : []), ...analogue].map(({ stream }) => stream);
  const player = new Player(session, sink);
  try {
    for (;;) {
      const count = Math.min(...(await Promise.all(streams.map((stream) => stream.ready()))));
      if (count === 0) break;
      const played = player.play(count);
      for (const stream of streams) stream.at += played * stream.sampleBytes;
      yield;
    }
    if (player.played > 0) sink.tick(Math.round((player.played - 1) * sampleNs));
  } finally {
    await Promise.all(streams.map((stream) => stream.close()));
  }
}

class Player {
  played = 0;
  private readonly bits: { slot: number; byte: number; mask: number; state: number }[];
  private readonly mask: LogicMask | undefined;

  constructor(
    private readonly session: SessionStreams,
    private readonly sink: SampleSink,
  ) {
    this.bits = (session.logic?.bits ?? []).map(({ slot, bit }) => ({
      slot,
      byte: bit >> 3,
      mask: 1 << (bit & 7),
      state: -1,
    }));
    const { logic, analogue } = session;
    if (logic && analogue.length === 0)
      this.mask = new LogicMask(logic.stream.sampleBytes, this.bits);
  }

  /** Returns how many of the samples it played. */
  play(count: number): number {
    const { sink, session, mask } = this;
    const { logic, analogue, sampleNs } = session;
    let index = 0;
    for (let ticks = 0; index < count && ticks < STRETCH_TICKS; index++, ticks++) {
      sink.tick(Math.round((this.played + index) * sampleNs));
      for (const { stream, slot } of analogue)
        sink.value(slot, stream.view.getFloat32(stream.at + index * stream.sampleBytes, true));
      if (!logic) continue;
      this.playBits(logic.stream, index);
      if (mask) index = mask.lastAlike(logic.stream, index, count);
    }
    this.played += index;
    return index;
  }

  private playBits({ view, at, sampleBytes }: SampleStream, index: number): void {
    for (const bit of this.bits) {
      const state = view.getUint8(at + index * sampleBytes + bit.byte) & bit.mask;
      if (state !== bit.state) this.sink.value(bit.slot, state === 0 ? 0 : 1);
      bit.state = state;
    }
  }
}
