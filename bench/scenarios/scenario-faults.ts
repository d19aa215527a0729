/** What may go wrong in a scenario: the faults of `--fault`, and some that only the jig's parts have. */
import type { Profile } from "../../core/profile/schema.js";
import { COMPANION_PINS } from "../../sim/chip/companion-board.js";
import { FAULT_NAMES } from "../../sim/fault-names.js";
import type { FaultName } from "../../sim/fault-names.js";
import { injectFaultNow } from "../../sim/faults.js";
import { modelFor } from "../../sim/parts/jig-model.js";
import type { VirtualJig } from "../../sim/virtual-jig.js";
import type { ControllerVm } from "../../sim/vm/controller-vm.js";

type Jig = VirtualJig<ControllerVm>;

const OTHERS = {
  "long-stall": (jig: Jig, amount: number) => jig.controller.stall(20 + amount),
  "companion-reset": (jig: Jig) => jig.companion?.reset(),
  "companion-gone": (jig: Jig) => jig.companion?.chip.stop(),
  "link-open": (jig: Jig) => {
    const pin = jig.companion?.chip.pin(COMPANION_PINS.LINK_SCL);
    pin?.setInputValue(true);
    if (pin) pin.setInputValue = () => {};
  },
  "monitor-lost": (jig: Jig, amount: number) => {
    const monitor = jig.monitors[amount & 1];
    if (monitor) monitor.connected = false;
  },
  "vdd-overload": (jig: Jig, amount: number) => (jig.model.panel.vddAmps *= 2.5 + amount / 100),
};

export type ScenarioFault = FaultName | keyof typeof OTHERS;
/** Nothing can lower a wire that is stuck high, so no trace with one could be safe. */
const FAULTS = FAULT_NAMES.filter((name) => name !== "pwm-stuck");
export const SCENARIO_FAULTS = [...FAULTS, ...Object.keys(OTHERS)] as ScenarioFault[];

/** Nothing guards against the first three without a companion, and the others need one to happen. */
export const NEED_COMPANION: ScenarioFault[] = [
  "controller-hang",
  "controller-crash",
  "i2c-stuck",
  "companion-reset",
  "companion-gone",
  "link-open",
];

/** `amount` is from 0 to 500, for those that come in sizes. */
export function applyFault(jig: Jig, profile: Profile, fault: ScenarioFault, amount: number): void {
  if (fault in OTHERS) OTHERS[fault as keyof typeof OTHERS](jig, amount);
  else injectFaultNow(jig, profile, fault as FaultName);
  jig.wires.modelChanged.announce();
}

/** Of the panel, its supplies and the bus, so that the scenario can go on to further cycles. */
export function repair(jig: Jig, profile: Profile): void {
  const healthy = modelFor(profile);
  for (const part of ["VDD", "VLED", "panel"] as const)
    Object.assign(jig.model[part], healthy[part]);
  for (const monitor of jig.monitors) monitor.connected = true;
  jig.wires.shorts.PWM.set(undefined);
  jig.wires.link.scl.pull(jig, false);
  jig.wires.modelChanged.announce();
}
