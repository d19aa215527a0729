import { wiresInOrder } from "../../../core/trace/wires.js";
import type { VirtualJig } from "../../../sim/virtual-jig.js";
import { I2cDecoder } from "../../analysis/capture/ddc/i2c-decoder.js";
import { isRail } from "../../../core/profile/edges.js";
import type { Profile } from "../../../core/profile/schema.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { DdcWire } from "../../../core/trace/trace.js";
import type { Signal } from "../waveform-store/signal.js";
import { Waveforms } from "../waveform-store/waveforms.js";
import { addCurrentLanes, JIG_CAPACITY_BYTES } from "./jig-waveforms.js";
import type { JigWaveforms } from "./jig-waveforms.js";
import { transferText } from "./transfer-text.js";

/** Longer than a high of the slowest clock. */
const BUS_IDLE_NS = 2 * NS_PER_MS;

/** A simulated jig's true wires, on its own clock. */
export class SimulatedWaveforms implements JigWaveforms {
  private readonly waveforms = new Waveforms(JIG_CAPACITY_BYTES);
  private readonly signals = new Map<string, Signal>();
  private readonly decoder: I2cDecoder;
  private busChangeNs = 0;

  constructor(
    private readonly jig: VirtualJig,
    profile: Profile | undefined,
  ) {
    const { waveforms, signals } = this;
    const { wires, clock } = jig;
    for (const name of wiresInOrder(profile))
      signals.set(
        name,
        waveforms.addLane(
          isRail(name) ? { name, kind: "analogue", unit: "V" } : { name, kind: "digital" },
        ),
      );
    wires.traceConnector({
      change: (timeNs, wire, value) => signals.get(wire)?.add(timeNs, value),
    });
    for (const [rail, signal] of addCurrentLanes(waveforms, profile)) {
      const { supplyAmps } = wires.rails[rail];
      signal.add(clock.nanos, supplyAmps.value);
      supplyAmps.watch((amps) => signal.add(clock.nanos, amps));
    }
    this.decoder = new I2cDecoder(
      {
        transfer: (transfer) =>
          waveforms.addTransfers([
            { fromNs: transfer.startNs, toNs: transfer.endNs, words: transferText(transfer) },
          ]),
        lose() {},
      },
      0,
    );
    if (jig.companion) this.traceDdc();
  }

  get nowNs(): number {
    return this.jig.clock.nanos;
  }

  read(): Waveforms {
    const { clock, wires } = this.jig;
    for (const { signal } of this.waveforms.lanes) signal.extendTo(clock.nanos);
    // The decoder knows a stop only by what follows it, and nothing may follow for a long time.
    const isHigh = wires.ddc.scl.value && wires.ddc.sda.value;
    if (isHigh && clock.nanos - this.busChangeNs > BUS_IDLE_NS) this.decoder.finish();
    return this.waveforms;
  }

  close(): void {
    this.waveforms.close();
  }

  private traceDdc(): void {
    const { waveforms, signals, decoder } = this;
    const { wires } = this.jig;
    for (const name of ["SOURCE_HPD", "DDC_SCL", "DDC_SDA"] satisfies DdcWire[])
      signals.set(name, waveforms.addLane({ name, kind: "digital" }));
    waveforms.addTransfers([]);
    wires.traceDdc({
      change: (timeNs, wire, value) => {
        signals.get(wire)?.add(timeNs, value);
        if (wire === "SOURCE_HPD") return;
        this.busChangeNs = timeNs;
        decoder.change(timeNs, Number(wires.ddc.scl.value), Number(wires.ddc.sda.value));
      },
    });
  }
}
