/** What the jig is doing, as markup. */
import type { RailDraw } from "../../core/client/draw.js";
import { faultEntryText, leavesRailUp, railLeftUp } from "../../core/client/faults.js";
import type { JigState } from "../../core/client/jig-status.js";
import { BLOCK_BYTES, hexRows, problemOf } from "../../core/edid/blocks.js";
import { RAILS } from "../../core/profile/edges.js";
import type { RailName } from "../../core/profile/edges.js";
import { pwmOf, railsOf, ratingOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { markup } from "../report/markup.js";
import type { Content, Markup } from "../report/markup.js";
import { edidListing, table } from "../report/tables.js";
import type { PolledState } from "./live-jig.js";
import type { PanelLook } from "./panel-look.js";
import type { Picture } from "./page/view.js";

interface Rated {
  min?: number | undefined;
  max?: number | undefined;
}

const STATE_TEXT: Record<JigState, string> = {
  off: "Off",
  rising: "Powering up",
  dark: "On, backlight off",
  lit: "Lit",
  dimming: "Lit",
  falling: "Powering down",
};

export const PAUSED_CHIP = markup`<span class="state paused">Paused</span>`;

export function stateChip(polled: PolledState | undefined, isTroubled: boolean): Markup {
  if (!polled)
    return markup`<span class="state ${isTroubled && "silent"}">${isTroubled ? "No answer" : "Connecting"}</span>`;
  const { state, fault } = polled.status;
  const stuck = railLeftUp(fault);
  if (stuck) return markup`<span class="state powered">${stuck} did not fall</span>`;
  return markup`<span class="state ${state !== "off" && "powered"}">${STATE_TEXT[state]}</span>`;
}

export function latchedFault({ latched }: PolledState): Content {
  if (!latched) return false;
  const advice = leavesRailUp(latched.fault)
    ? "Switch the supplies off before you unplug the panel."
    : "The panel stays off until this is cleared.";
  return markup`<b>Fault ${latched.fault}:</b> ${faultEntryText(latched)}. ${advice}`;
}

export function lamps(profile: Profile | undefined, look: PanelLook | undefined): Content {
  const hpd = profile?.link.type === "edp" && look?.isSeen ? ["HPD" as const] : [];
  return [...(profile?.sequence.order ?? look?.linesOn ?? []), ...hpd].map((line) => {
    const state = !look ? "unknown" : look.linesOn.includes(line) ? "on" : "off";
    return markup`<li class="${state}">${line}<span class="unseen"> ${state}</span></li>`;
  });
}

export function pictureOf(profile: Profile | undefined, look: PanelLook | undefined): Picture {
  const { width = 16, height = 9, undriven = "black" } = profile?.video ?? {};
  if (!look)
    return { width, height, shows: "unknown", light: 0, words: "Not known: the jig is silent" };
  const percent = Math.round(100 * look.light);
  const shows = look.hasPicture ? "pattern" : undriven;
  const lit = `${percent} % of full light${look.hasPicture ? "" : ", with no picture"}`;
  const dark = look.hasPicture ? "A picture, with no backlight" : "Dark";
  const words = (look.isSeen ? "" : "Expected: ") + (percent > 0 ? lit : dark);
  return { width, height, shows, light: percent / 100, words };
}

export function pwmText(polled: PolledState | undefined): string {
  const pwm = polled?.status.pwm;
  if (!pwm) return polled ? "PWM is stopped" : "";
  return `PWM runs at ${pwm.frequencyHz.toFixed(1)} Hz and ${pwm.dutyPercent.toFixed(1)} % duty`;
}

/** Why 30 % of brightness is more than 30 % of duty, and so of light. */
export function dutyText(profile: Profile | undefined, percent: number | undefined): string {
  const { min, max } = (profile && pwmOf(profile)?.dutyPercent) ?? {};
  if (min === undefined || max === undefined || percent === undefined) return "";
  if (percent === 0) return "Brightness 0 switches the backlight off.";
  const duty = Number((min + ((max - min) * percent) / 100).toFixed(1));
  return `Brightness ${percent} is ${duty} % duty, in the panel's range of ${min} to ${max} %.`;
}

/** Of a simulated source, what it got. A real one's bytes are known only as those that the jig serves. */
export function sourceEdid(edid: Uint8Array | undefined, isReal: boolean): Markup {
  if (!edid)
    return markup`<p class="empty">${isReal ? "This page has not given the jig an EDID. Choose the panel to store its EDID, and to see it here." : "The source has read nothing yet."}</p>`;
  const problem = problemOf(edid);
  const origin = isReal
    ? "The jig serves these bytes. The DDC log lists which of them your source has read."
    : `The simulated source got these ${edid.length} bytes in its last read.`;
  return markup`<p class="soft">${origin}</p>${problem && markup`<p class="remark">They are not a valid EDID: ${problem}.</p>`}${edid.length >= BLOCK_BYTES ? edidListing(edid) : markup`<pre>${hexRows(edid).join("\n")}</pre>`}`;
}

export function meters(profile: Profile | undefined, polled: PolledState | undefined): Markup {
  const drawOf = (rail: RailName): RailDraw | undefined =>
    polled?.status.linesOn.includes(rail) ? polled.draw?.[rail] : undefined;
  const rows = (profile ? railsOf(profile) : RAILS).map((rail) => {
    const draw = drawOf(rail);
    const rated = profile && ratedOf(profile, rail);
    const cells = [
      reading(draw?.volts, 2, "V", rated?.volts),
      reading(draw?.amps, 3, "A", rated?.amps),
      reading(draw && draw.volts * draw.amps, 2, "W", rated?.watts),
    ];
    return markup`<tr><th scope="row">${rail}<small>${railText(rail, polled)}</small></th>${cells}</tr>`;
  });
  const on = RAILS.filter((rail) => polled?.status.linesOn.includes(rail)).map(drawOf);
  const total = on.reduce((sum, draw) => sum + (draw ? draw.volts * draw.amps : NaN), 0);
  const cell = reading(on.length > 0 && !Number.isNaN(total) ? total : undefined, 2, "W");
  return markup`<table class="meters">${rows}<tr><th scope="row" colspan="3">Total</th>${cell}</tr></table>`;
}

function railText(rail: RailName, polled: PolledState | undefined): string {
  if (!polled) return "not known";
  if (railLeftUp(polled.status.fault) === rail) return "stuck up";
  if (!polled.status.monitors.includes(rail)) return "no monitor";
  return polled.status.linesOn.includes(rail) ? "on" : "off";
}

function ratedOf(profile: Profile, rail: RailName): Record<"volts" | "amps" | "watts", Rated> {
  const { vdd, vled } = profile.ratings;
  const milliamps = rail === "VDD" ? vdd.milliamps?.max : undefined;
  const watts = (rail === "VDD" ? vdd : vled)?.watts?.max;
  return {
    volts: ratingOf(profile, rail),
    amps: { max: milliamps && Number((milliamps / 1000).toFixed(4)) },
    // By current if there is one: some sheets' watts contradict their milliamps.
    watts: { max: milliamps ? undefined : watts },
  };
}

function reading(
  value: number | undefined,
  decimals: number,
  unit: string,
  { min, max }: Rated = {},
): Markup {
  const isOutside =
    value !== undefined && (value < (min ?? -Infinity) || value > (max ?? Infinity));
  const rating = max === undefined ? "\u00a0" : min === undefined ? `≤ ${max}` : `${min} to ${max}`;
  return markup`<td class="${isOutside && "fail"}"><b>${value?.toFixed(decimals) ?? "–"}</b> ${unit}<small>${isOutside && "not "}${rating}</small></td>`;
}

export function ddcLog(polled: PolledState | undefined, isPlanRunning: boolean): Markup {
  const empty = (words: string): Markup => markup`<p class="empty">${words}</p>`;
  if (!polled) return empty("Not known.");
  const { status, reads, readCount } = polled;
  if (!status.hasCompanion) return empty("This jig has no companion, so it cannot answer on DDC.");
  if (isPlanRunning) return empty("It is read when the plan has ended.");
  if (reads.length === 0)
    return empty(status.ddcOn ? "No source has read the EDID." : "DDC is off.");
  const rows = reads.toReversed().map(({ timeUs, address, count }, age) => ({
    cells: [readCount - age, (timeUs / 1e6).toFixed(3), address, count],
  }));
  return table([">Read", ">At, s", ">First byte", ">Bytes"], rows);
}
