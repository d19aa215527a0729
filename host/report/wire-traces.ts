import type { VirtualJig } from "../../sim/virtual-jig.js";
import { RAILS } from "../../core/profile/edges.js";
import { CONNECTOR_WIRES, DDC_WIRES } from "../../core/trace/trace.js";
import type { ConnectorWire, DdcWire, TraceSink } from "../../core/trace/trace.js";
import { VcdWriter } from "../../core/trace/vcd-writer.js";

const CONNECTOR = { scope: "connector", wires: CONNECTOR_WIRES, reals: RAILS, stepNs: 1 } as const;
/** Coarser, because logic-analyser software expands a dump to one sample for each step. */
const DDC = { scope: "ddc", wires: DDC_WIRES, stepNs: 100 } as const;

/** Writes the wires of simulated jigs as VCD. Each jig's time starts where the last one's ended. */
export class WireTraces {
  private readonly connector: VcdWriter<ConnectorWire>;
  private ddc: VcdWriter<DdcWire> | undefined;
  private nowNs = (): number => 0;

  constructor(private readonly open: (file: "wires" | "ddc") => (text: string) => void) {
    this.connector = new VcdWriter(open("wires"), CONNECTOR);
  }

  /** The last jig's time must have stopped. */
  follow({ wires, clock, companion }: VirtualJig): void {
    const originNs = this.nowNs();
    const shifted = <Wire extends string>(writer: TraceSink<Wire>): TraceSink<Wire> => ({
      change: (timeNs, wire, value) => writer.change(originNs + timeNs, wire, value),
    });
    this.nowNs = () => originNs + clock.nanos;
    wires.traceConnector(shifted(this.connector));
    if (companion) wires.traceDdc(shifted((this.ddc ??= new VcdWriter(this.open("ddc"), DDC))));
  }

  finish(): void {
    for (const writer of [this.connector, this.ddc]) writer?.finish(this.nowNs());
  }
}
