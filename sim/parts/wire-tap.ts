import type { TraceSink } from "../../core/trace/trace.js";
import type { VirtualClock } from "../time/clock.js";
import type { Wire } from "./wire.js";

/** Copies the changes of some wires to any number of traces, which may come and go. */
export class WireTap<Name extends string> {
  private sinks: TraceSink<Name>[] = [];
  private isWatching = false;

  constructor(
    private readonly clock: VirtualClock,
    private readonly wires: Record<Name, Wire<number> | Wire<boolean>>,
  ) {}

  /** Returns the function that ends this trace. */
  add(sink: TraceSink<Name>): () => void {
    const { clock } = this;
    for (const name of Object.keys(this.wires) as Name[]) {
      const wire = this.wires[name];
      sink.change(clock.nanos, name, Number(wire.value));
      // Not before the first trace, so that the models hear of a change first.
      if (this.isWatching) continue;
      wire.watch((value: number | boolean) => {
        for (const one of this.sinks) one.change(clock.nanos, name, Number(value));
      });
    }
    this.isWatching = true;
    this.sinks = [...this.sinks, sink];
    return () => (this.sinks = this.sinks.filter((one) => one !== sink));
  }
}
