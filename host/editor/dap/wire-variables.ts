/** The jig's wires as a debugger's variables, so that they can be seen without the live page. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import type { VirtualJig } from "../../../sim/virtual-jig.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";

/** Its reference is above any of DeviceScript's adapter. */
export const WIRES_SCOPE: DebugProtocol.Scope = {
  name: "Wires",
  variablesReference: 2 ** 30,
  expensive: false,
};

export function wireVariables({ clock, wires }: VirtualJig): DebugProtocol.Variable[] {
  const { VIDEO, LED_EN, DCR_EN } = wires.controls;
  const logic = { VIDEO, PWM: wires.pwm, LED_EN, DCR_EN, HPD: wires.hpd };
  return [
    ["time", `${(clock.nanos / NS_PER_MS).toFixed(3)} ms`],
    ["VDD", `${wires.vdd.value.toFixed(2)} V`],
    ["VLED", `${wires.vled.value.toFixed(2)} V`],
    ...Object.entries(logic).map(([name, { value }]) => [name, value ? "high" : "low"]),
  ].map(([name = "", value = ""]) => ({ name, value, variablesReference: 0 }));
}
