/** The logic signals that leave the board, the clamp that protects them, and the panel's connectors. */
import type { Sheet } from "../netlist.js";
import { TL431 } from "../parts/chips.js";
import { BAT54 } from "../parts/discretes.js";
import { header, terminalBlock } from "../parts/modules.js";
import { capacitor, resistor } from "../parts/passives.js";
import { between, ownNets, part } from "./wiring.js";

export const CLAMP: Sheet = {
  id: "clamp",
  title: "3 V clamp",
  parts: [
    part("D5", BAT54, { A: "VSYS", K: "CLAMP_FEED" }),
    between("R30", resistor(560), "CLAMP_FEED", "CLAMP"),
    part("U5", TL431, { K: "CLAMP", REF: "CLAMP_REF", A: "GND" }),
    between("R31", resistor(2000), "CLAMP", "CLAMP_REF"),
    between("R32", resistor(10_000), "CLAMP_REF", "GND"),
    between("C14", capacitor(10_000), "CLAMP", "GND"),
  ],
};

const SERIES = resistor(820, "2512");

export const SIGNALS: Sheet = {
  id: "signals",
  title: "Protection of the logic signals",
  parts: [
    between("R33", SERIES, "VIDEO_EN", "VIDEO_EN_OUT"),
    part("D6", BAT54, { A: "VIDEO_EN", K: "CLAMP" }),
    between("R34", SERIES, "PWM", "PANEL_PWM"),
    part("D7", BAT54, { A: "PWM", K: "CLAMP" }),
    // Lets a short at the connector pull the companion's pin low, where the companion looks for it.
    part("D8", BAT54, { A: "PWM", K: "PANEL_PWM" }),
    // A connector that is held high shows only here, since R34 lets the PWM pin follow its own driver.
    between("R57", resistor(10_000), "PWM_SENSE", "PANEL_PWM"),
    part("D16", BAT54, { A: "PWM_SENSE", K: "CLAMP" }),
    between("R35", SERIES, "LED_EN", "PANEL_LED_EN"),
    part("D9", BAT54, { A: "LED_EN", K: "CLAMP" }),
    between("R36", SERIES, "DCR_EN", "PANEL_DCR_EN"),
    part("D10", BAT54, { A: "DCR_EN", K: "CLAMP" }),
    between("R37", SERIES, "HPD", "PANEL_HPD"),
    part("D11", BAT54, { A: "HPD", K: "CLAMP" }),
    between("R38", resistor(100_000), "PANEL_HPD", "GND"),
  ],
};

export const CONNECTORS: Sheet = {
  id: "connectors",
  title: "Connectors to the panel and the video gate",
  parts: [
    part("J3", terminalBlock(4), { ...ownNets("VDD", "GND", "VLED"), LED_GND: "GND" }),
    part("J4", header(8), {
      PWM: "PANEL_PWM",
      LED_EN: "PANEL_LED_EN",
      DCR_EN: "PANEL_DCR_EN",
      HPD: "PANEL_HPD",
      VEDID: "PANEL_VEDID",
      EDID_SCL: "PANEL_SCL",
      EDID_SDA: "PANEL_SDA",
      GND: "GND",
    }),
    part("J5", header(2), { VIDEO_EN: "VIDEO_EN_OUT", GND: "GND" }),
  ],
};
