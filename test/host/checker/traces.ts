import { Checker } from "../../../host/checker/checker.js";
import { CONNECTOR_WIRES } from "../../../core/trace/trace.js";

/** The time of every edge of a cycle, in milliseconds, that the five AU Optronics panels accept. */
export function goodCycle(startMs = 0) {
  const times = {
    "VDD.rise10": 600,
    "VDD.rise90": 602,
    "HPD.on": 610,
    "VIDEO.on": 620,
    "VLED.rise10": 900,
    "VLED.rise90": 902,
    "PWM.on": 920,
    "LED_EN.on": 1000,
    "DCR_EN.on": 1400,
    "DCR_EN.off": 1500,
    "LED_EN.off": 2000,
    "PWM.off": 2020,
    "VLED.fall90": 2040,
    "VLED.fall10": 2042,
    "VIDEO.off": 2400,
    "VDD.fall90": 2420,
    "VDD.fall10": 2422,
  };
  return Object.fromEntries(Object.entries(times).map(([edge, ms]) => [edge, ms + startMs]));
}

export function railVoltsOf(profile) {
  return { VDD: profile.ratings.vdd.volts.typ, VLED: 12 };
}

/** [ms, wire, value] for a cycle with these edge times. An edge that is undefined is left out. */
export function samplesOf(profile, times, volts = railVoltsOf(profile)) {
  const samples = [];
  for (const rail of ["VDD", "VLED"]) {
    const ramp = (startMs, endMs, level) => {
      if (startMs === undefined) return;
      // Straight from 0 to 10 %, on to 90 %, and on to 100 %.
      samples.push([startMs - 0.001, rail, level(0)]);
      const count = Math.ceil((endMs - startMs) / 0.1);
      for (let at = 0; at <= count; at++) {
        samples.push([
          startMs + ((endMs - startMs) * at) / count,
          rail,
          level(0.1 + (0.8 * at) / count),
        ]);
      }
      samples.push([endMs + 0.001, rail, level(1)]);
    };
    ramp(times[`${rail}.rise10`], times[`${rail}.rise90`], (share) => volts[rail] * share);
    ramp(times[`${rail}.fall90`], times[`${rail}.fall10`], (share) => volts[rail] * (1 - share));
  }
  const hpdOff = { "HPD.off": times["HPD.on"] && times["VDD.fall90"] };
  for (const [edge, ms] of Object.entries({ ...times, ...hpdOff })) {
    const [wire, change] = edge.split(".");
    const absent =
      (wire === "DCR_EN" && !profile.dcr) || (wire === "HPD" && profile.link.type !== "edp");
    if (ms === undefined || absent || !["on", "off"].includes(change)) continue;
    samples.push([ms, wire, Number(change === "on")]);
  }
  return samples;
}

/** Pulses from `startMs`, given as [period in ms, duty in percent, how many]. */
export function pulses(startMs, ...settings) {
  const samples = [];
  let ms = startMs;
  for (const [periodMs, percent, count] of settings) {
    for (let at = 0; at < count; at++, ms += periodMs) {
      samples.push([ms, "PWM", 1], [ms + (periodMs * percent) / 100, "PWM", 0]);
    }
  }
  return samples;
}

export function judge(profile, samples, { wires = CONNECTOR_WIRES, ...facts } = {}) {
  const checker = new Checker(profile, { railVolts: railVoltsOf(profile), ...facts });
  const starts = wires.filter((wire) => !samples.some(([ms, other]) => ms === 0 && other === wire));
  const all = [...starts.map((wire) => [0, wire, 0]), ...samples].sort(([a], [b]) => a - b);
  for (const [ms, wire, value] of all) {
    if (wires.includes(wire)) checker.change(Math.round(ms * 1e6), wire, value);
  }
  const judgement = checker.finish((all.at(-1)[0] + 1000) * 1e6);
  const broken = judgement.checks.filter(({ breaches }) => breaches > 0).map(({ name }) => name);
  return {
    ...judgement,
    broken,
    check: (name) => judgement.checks.find((check) => check.name === name),
  };
}
