import type { FaultJson } from "../../core/client/faults.js";
import { fittedParts } from "../../core/client/jig-status.js";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import type { StatusJson } from "../jig/session/options.js";
import { table } from "./table.js";

export function statusText(status: StatusJson, jig: string): string {
  const { state, linesOn, pwm, profileId, hasCompanion, ddcOn, unsaved, uptimeMs } = status;
  const round = (value: number): number => Number(value.toFixed(2));
  return table([
    ["Jig", jig],
    ["Fitted", fittedParts(status).join(", ") || "a bare controller"],
    ["Circuit", status.circuit],
    ["Profile", (profileId ?? "none") + (unsaved ? " (not yet stored)" : "")],
    ["Panel", state === "dark" ? "dark, because the brightness is 0" : state],
    ["Lines on", linesOn.join(", ") || "none"],
    ["PWM", pwm ? `${round(pwm.frequencyHz)} Hz, ${round(pwm.dutyPercent)} %` : "stopped"],
    ["DDC", hasCompanion ? (ddcOn ? "on" : "off") : "no companion"],
    ["Fault", status.latched ? numberedFault(status.latched) : "none"],
    ["Uptime", `${Math.floor(uptimeMs / 1000)} s`],
  ]);
}

export function faultsText(entries: readonly FaultJson[]): string {
  if (entries.length === 0) return "The jig has had no fault.";
  const rows = entries.map((entry) => [
    String(entry.count),
    (entry.uptimeMs / 1000).toFixed(1),
    numberedFault(entry),
  ]);
  return table([["", "Uptime, s", "Fault"], ...rows], [0, 1]);
}

/** The number is what the jig's LED flashes. A newer firmware's fault has it for its name. */
export function numberedFault({ fault, text }: FaultJson): string {
  return `${Fault[fault as keyof typeof Fault] ?? fault}: ${text}`;
}
