/** The supplies' terminals, and what keeps a reversed or a wrong supply out. All of it comes before the monitors. */
import type { Part, Sheet } from "../netlist.js";
import { TL431 } from "../parts/chips.js";
import { AO3401A } from "../parts/discretes.js";
import { terminalBlock } from "../parts/modules.js";
import { capacitor, resistor } from "../parts/passives.js";
import { between, part } from "./wiring.js";

/** Two side by side, which halves the drop. */
function pair(references: [string, string], pins: Record<string, string>): Part[] {
  return references.map((reference) => part(reference, AO3401A, pins));
}

export const VDD_INPUT: Sheet = {
  id: "vdd-input",
  title: "VDD input: reverse-polarity and over-voltage protection",
  parts: [
    part("J1", terminalBlock(2), { VDD: "VDD_TERMINAL", GND: "GND" }),
    // Without these two, a live lead would ring to twice its voltage as it touches.
    between("R58", resistor(2.2, "2512"), "VDD_TERMINAL", "VDD_DAMPER"),
    between("C17", capacitor(10_000), "VDD_DAMPER", "GND"),
    ...pair(["Q11", "Q12"], { G: "VDD_GATE", D: "VDD_TERMINAL", S: "VDD_FORWARD" }),
    ...pair(["Q13", "Q14"], { G: "VDD_GATE", D: "VDD_SUPPLY", S: "VDD_FORWARD" }),
    // They close slowly, so that the detector has decided first.
    between("C18", capacitor(100), "VDD_FORWARD", "VDD_GATE"),
    between("R59", resistor(47_000), "VDD_GATE", "GND"),
    between("R60", resistor(13_300), "VDD_FORWARD", "VDD_TRIP_REF"),
    between("R61", resistor(10_000), "VDD_TRIP_REF", "GND"),
    part("U8", TL431, { K: "VDD_TRIP_SINK", REF: "VDD_TRIP_REF", A: "GND" }),
    // Small enough that the 1 mA which U8 may draw below its threshold leaves Q15 off.
    between("R62", resistor(470, "1210"), "VDD_FORWARD", "VDD_TRIP"),
    between("R63", resistor(680, "1210"), "VDD_TRIP", "VDD_TRIP_SINK"),
    part("Q15", AO3401A, { G: "VDD_TRIP", D: "VDD_GATE", S: "VDD_FORWARD" }),
  ],
};

export const VLED_INPUT: Sheet = {
  id: "vled-input",
  title: "VLED input: reverse-polarity protection",
  parts: [
    part("J2", terminalBlock(2), { VLED: "VLED_TERMINAL", GND: "GND" }),
    between("R64", resistor(2.2, "2512"), "VLED_TERMINAL", "VLED_DAMPER"),
    between("C19", capacitor(10_000), "VLED_DAMPER", "GND"),
    ...pair(["Q16", "Q17"], { G: "VLED_GATE", D: "VLED_TERMINAL", S: "VLED_SUPPLY" }),
    between("R65", resistor(68_000), "VLED_SUPPLY", "VLED_GATE"),
    // It holds the gates still while a reversed lead drags the drains down.
    between("C22", capacitor(100), "VLED_SUPPLY", "VLED_GATE"),
    between("R66", resistor(100_000), "VLED_GATE", "GND"),
  ],
};
