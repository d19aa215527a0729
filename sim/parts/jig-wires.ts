import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";
import type { Circuit } from "../../core/circuit/schema.js";
import { LINES } from "../../core/profile/edges.js";
import type { InvertibleLine, LineName, RailName } from "../../core/profile/edges.js";
import type { ConnectorWire, DdcWire, TraceSink } from "../../core/trace/trace.js";
import type { VirtualClock } from "../time/clock.js";
import { WireTap } from "./wire-tap.js";
import { I2cBus, Wire } from "./wire.js";

const LOGIC_THRESHOLD_VOLTS = 1.4;

export interface RailWires {
  enable: Wire<boolean>;
  /** Volts at the connector if the panel drew nothing, and as they are. */
  unloaded: Wire<number>;
  output: Wire<number>;
  loadAmps: Wire<number>;
  supplyAmps: Wire<number>;
}

/** Every wire between the parts of a jig. */
export class JigWires {
  /** The controller's pins, behind their series resistors. */
  readonly outputs = forEachLine(() => new Wire(false));
  /** The companion's pins, which have no resistors; `undefined` while they do not drive. */
  readonly overrules = forEachLine(() => new Wire<boolean | undefined>(undefined));
  /** A short holds the wire at a level, whoever drives it. PWM's is at the connector. */
  readonly shorts = forEachLine(() => new Wire<boolean | undefined>(undefined));
  /** What comes of the three. Those of the rails go to the load switches, the rest to the panel. */
  readonly controls = forEachLine(() => new Wire(false));
  readonly pwm = this.controls.PWM;
  /** PWM at the companion's pin, before the series resistor, and a short there. */
  readonly pwmPin = new Wire(false);
  readonly pwmPinShort = new Wire<boolean | undefined>(undefined);
  readonly vdd = new Wire(0);
  readonly vled = new Wire(0);
  readonly rails: Record<RailName, RailWires> = {
    VDD: railWires(this.controls.VDD, this.vdd),
    VLED: railWires(this.controls.VLED, this.vled),
  };
  readonly hpd = new Wire(false);
  /** The hot-plug detect that the video source sees. It is low unless the companion drives it high. */
  readonly sourceHpd = new Wire(false);
  readonly romPower = new Wire(false);
  /** Announce this after a change to the models that must act at once. */
  readonly modelChanged = new Wire(undefined);
  /** True while pressed. */
  readonly powerButton = new Wire(false);
  readonly dimButton = new Wire(false);
  readonly statusLed = new Wire(false);
  readonly link: I2cBus;
  readonly ddc: I2cBus;
  private readonly connectorTap: WireTap<ConnectorWire>;
  private readonly ddcTap: WireTap<DdcWire>;

  constructor(
    clock: VirtualClock,
    /** Its pull-down is on the wire of `romPower`. */
    readonly hasIsolator: boolean,
    riseNs = 0,
    /** Its dividers are between the rails and both ADCs. */
    readonly circuit: Circuit = REFERENCE_CIRCUIT,
  ) {
    this.link = new I2cBus(clock, riseNs);
    this.ddc = new I2cBus(clock, riseNs);
    const { vdd: VDD, vled: VLED, hpd: HPD } = this;
    const { VIDEO, DCR_EN } = this.controls;
    const [PWM, LED_EN] = [this.atConnector("PWM"), this.atConnector("LED_EN")];
    this.connectorTap = new WireTap(clock, { VDD, VLED, VIDEO, PWM, LED_EN, DCR_EN, HPD });
    this.ddcTap = new WireTap(clock, {
      DDC_SCL: this.ddc.scl,
      DDC_SDA: this.ddc.sda,
      SOURCE_HPD: this.sourceHpd,
    });
    for (const line of LINES) {
      const [output, overrule, short] = [
        this.outputs[line],
        this.overrules[line],
        this.shorts[line],
      ];
      const resolve = (): void =>
        line === "PWM"
          ? this.resolvePwm()
          : this.controls[line].set(short.value ?? overrule.value ?? output.value);
      for (const wire of [output, overrule, short]) wire.watch(resolve);
    }
    this.pwmPinShort.watch(() => this.resolvePwm());
  }

  /** A low at the connector reaches the pin through the resistor's bypass diode, but a high loses to the pin's driver. */
  private resolvePwm(): void {
    const atConnector = this.shorts.PWM.value;
    const driven = this.pwmPinShort.value ?? this.overrules.PWM.value ?? this.outputs.PWM.value;
    this.pwmPin.set(atConnector && this.circuit.hasPwmSense ? driven : (atConnector ?? driven));
    this.pwm.set(atConnector ?? driven);
  }

  /** The lines that are on, and the rails that are not down. */
  live(): LineName[] {
    const charged = (line: LineName): boolean =>
      (line === "VDD" || line === "VLED") && this.rails[line].output.value > 0;
    return LINES.filter((line) => this.controls[line].value || charged(line));
  }

  /** Tells the sink each wire's value, and then each change until the returned function is called. */
  traceConnector(sink: TraceSink): () => void {
    return this.connectorTap.add(sink);
  }

  traceDdc(sink: TraceSink<DdcWire>): () => void {
    return this.ddcTap.add(sink);
  }

  /** Behind an open-drain inverter, a line is high only while it is inactive and VDD pulls it up. */
  private atConnector(line: InvertibleLine): Wire<boolean> {
    const control = this.controls[line];
    if (!this.circuit.activeLow?.includes(line)) return control;
    const wire = new Wire(false);
    const follow = (): void => wire.set(!control.value && this.vdd.value > LOGIC_THRESHOLD_VOLTS);
    control.watch(follow);
    this.vdd.watch(follow);
    return wire;
  }
}

function forEachLine<T>(make: () => T): Record<LineName, T> {
  return Object.fromEntries(LINES.map((line) => [line, make()])) as Record<LineName, T>;
}

function railWires(enable: Wire<boolean>, output: Wire<number>): RailWires {
  return { enable, unloaded: new Wire(0), output, loadAmps: new Wire(0), supplyAmps: new Wire(0) };
}
