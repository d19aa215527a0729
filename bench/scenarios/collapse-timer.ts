import type { RailName } from "../../core/profile/edges.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { VirtualJig } from "../../sim/virtual-jig.js";
import type { ScenarioFault } from "./scenario-faults.js";

const SIGNALS = ["VIDEO", "PWM", "LED_EN", "DCR_EN"] as const;
const ALLOWED_MS = 25;
/** The longest that the controller or the guard may take to notice. */
const NOTICE_MS = 21;
/** Far less than a rail needs to begin to fall. */
const REFLEX_NS = 20_000;
/** A rail's rise, and one late wake-up. */
const UNSEEN_MS = 16;

/** Holds the jig to this: after a short, every signal is low within 25 ms, and before VDD is switched off. */
export class CollapseTimer {
  readonly tookMs: number[] = [];
  /** The end of the runtime's last late wake-up. */
  awakeFromMs = 0;
  private lastSignalMs = 0;
  private readonly switchedMs = { VDD: 0, VLED: 0 };

  constructor(
    private readonly jig: VirtualJig,
    private readonly injected: (faults: ScenarioFault[]) => boolean,
    private readonly unsafe: Set<string>,
  ) {
    const { controls } = jig.wires;
    for (const signal of SIGNALS) controls[signal].watch(() => (this.lastSignalMs = this.nowMs));
    for (const rail of ["VDD", "VLED"] as const)
      controls[rail].watch(() => (this.switchedMs[rail] = this.nowMs));
  }

  /** Call as a short begins. It counts if the rail was up, and a signal on. */
  start(rail: RailName): void {
    const { clock, wires, model } = this.jig;
    const { controls } = wires;
    const wasUp =
      controls[rail].value && wires.rails[rail].unloaded.value === model[rail].supplyVolts;
    if (!wasUp || !this.isAnySignalOn()) return;
    const injectedMs = this.nowMs;
    // A controller that slept through the rail's whole life cannot tell it from one that never rose.
    const sleptThrough =
      injectedMs - this.switchedMs[rail] < UNSEEN_MS && this.awakeFromMs > this.switchedMs[rail];

    let isOpen = true;
    const close = (): void => {
      if (isOpen && !this.isUnguarded(sleptThrough)) this.judge(rail, injectedMs);
      isOpen = false;
    };
    // A companion that cannot hear the controller learns of its cut only from the enables.
    controls.VDD.watch(() =>
      this.injected(["link-open"]) ? clock.after(REFLEX_NS, close) : close(),
    );
    clock.after(4 * ALLOWED_MS * NS_PER_MS, close);
    // A power-down may switch VLED off before anyone has seen the short, and then nothing has collapsed.
    controls.VLED.watch(() => {
      const inTurn = controls.VIDEO.value && this.nowMs - injectedMs <= NOTICE_MS;
      if (rail === "VLED" && inTurn) isOpen = false;
    });
  }

  private get nowMs(): number {
    return this.jig.clock.nanos / NS_PER_MS;
  }

  private isAnySignalOn(): boolean {
    return SIGNALS.some((signal) => this.jig.wires.controls[signal].value);
  }

  /** By a second fault, which leaves no one to act, or drops every line at once. */
  private isUnguarded(sleptThrough: boolean): boolean {
    if (this.injected(["controller-reset"])) return true;
    const isAlone = !this.jig.companion || this.injected(["companion-gone", "companion-reset"]);
    return isAlone && (sleptThrough || this.injected(["long-stall"]));
  }

  private judge(rail: RailName, injectedMs: number): void {
    const isOn = this.isAnySignalOn();
    if (isOn && !this.jig.wires.controls.VDD.value)
      this.unsafe.add(`VDD was switched off before the signals`);
    const tookMs = (isOn ? this.nowMs : this.lastSignalMs) - injectedMs;
    this.tookMs.push(tookMs);
    if (tookMs > ALLOWED_MS)
      this.unsafe.add(`a signal was on ${tookMs} ms after ${rail} collapsed`);
  }
}
