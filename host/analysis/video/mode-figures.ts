/** Turns the figures that a text gives into a mode's parts, and refuses those that no source can send. */
import { InputError } from "../../../core/errors.js";
import { totalOf } from "./mode.js";
import type { ModeAxis } from "./mode.js";

/** The X protocol holds a position in 16 bits. */
const MAX_POSITION = 0xffff;
const MAX_CLOCK_MHZ = 10_000;
/** A smaller figure was meant as kHz or MHz. */
const MIN_CLOCK_HZ = 1e6;

export function clockHzOfMhz(text: string): number {
  const clockHz = Math.round(Number(text.replace(",", ".")) * 1e6);
  if (clockHz > 0 && clockHz <= MAX_CLOCK_MHZ * 1e6) return clockHz;
  throw new InputError(
    `the clock is ${text.slice(0, 20)}; give it in MHz, above 0 and up to ${MAX_CLOCK_MHZ}`,
  );
}

export function checkedClockHz(clockHz: number): number {
  if (clockHz >= MIN_CLOCK_HZ && clockHz <= MAX_CLOCK_MHZ * 1e6) return clockHz;
  throw new InputError(
    `the clock is ${clockHz}; give it in Hz, from ${MIN_CLOCK_HZ / 1e6} to ${MAX_CLOCK_MHZ} MHz`,
  );
}

/** From the active size, the sync's start, its end and the total. */
export function axisOfPositions(
  name: string,
  texts: readonly string[],
  syncIsPositive: boolean | undefined,
): ModeAxis {
  const [active = 0, start = 0, end = 0, total = 0] = texts.map(Number);
  const found = `the ${name} positions are ${texts.join(" ").slice(0, 60)}`;
  if (texts.some((text) => /\D/.test(text)) || active < 1 || total > MAX_POSITION) {
    throw new InputError(`${found}; each must be a whole number from 1 to ${MAX_POSITION}`);
  }
  if (start < active || end < start || total < end) {
    throw new InputError(
      `${found}, but must not decrease: give active, sync start, sync end and total, not the porches`,
    );
  }
  const widths = { frontPorch: start - active, sync: end - start, backPorch: total - end };
  return { active, ...widths, syncIsPositive };
}

/** From the active size, the front porch, the sync's width and the back porch. */
export function axisOfWidths(
  name: string,
  [active = 0, frontPorch = 0, sync = 0, backPorch = 0]: readonly number[],
  syncIsPositive: boolean | undefined,
): ModeAxis {
  const axis = { active, frontPorch, sync, backPorch, syncIsPositive };
  if (active >= 1 && totalOf(axis) <= MAX_POSITION) return axis;
  throw new InputError(
    `the ${name} size is ${active} of a total of ${totalOf(axis)}; each must be from 1 to ${MAX_POSITION}`,
  );
}
