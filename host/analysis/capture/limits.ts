/** What `check` refuses, so that no file can exhaust the memory or run on without end. */
import { InputError } from "../../../core/errors.js";
import { NS_PER_S } from "../../../core/trace/trace.js";

export const MAX_GB = 4;
/** Of a file, and of what a .sr file expands to. */
export const MAX_BYTES = MAX_GB * 1e9;
/** Of one line, and of all that stands above the data. */
export const MAX_TEXT_KB = 1024;
export const MAX_LINES_ABOVE_DATA = 1000;
const MAX_CHANNELS = 20_000;
export const MAX_ZIP_MEMBERS = 100_000;
/** Of one capture. An oscilloscope with 8 probes and 16 logic channels saves 24. */
const MAX_FILES = 32;
/** A pass pauses after this many times, since a join must hold all that it has not yet played. */
export const STRETCH_TICKS = 8192;

/** Beyond about 104 days, a double no longer holds every nanosecond. */
const MAX_DAYS = 100;
export const MAX_TIME_NS = MAX_DAYS * 86_400 * NS_PER_S;
export const TIME_LIMIT_TEXT = `is beyond the limit of ${MAX_DAYS} days from 0; count time from the start of the capture`;

export function limitChannels(count: number): void {
  if (count > MAX_CHANNELS)
    throw new InputError(`has more than the limit of ${MAX_CHANNELS} channels; export fewer`);
}

export function limitFiles(count: number): void {
  if (count === 0) throw new InputError("give a capture");
  if (count > MAX_FILES)
    throw new InputError(`${count} files are more than the limit of ${MAX_FILES} for one capture`);
}

export const TOO_LARGE_TEXT = `is larger than the limit of ${MAX_GB} GB; export fewer channels or a shorter time`;
