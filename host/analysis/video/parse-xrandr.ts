/** Reads the outputs and modes that xrandr --verbose lists. */
import { InputError, naming } from "../../../core/errors.js";
import { axisOfPositions, clockHzOfMhz } from "./mode-figures.js";
import { refreshHzOf, totalOf } from "./mode.js";
import type { VideoMode } from "./mode.js";
import { flagsOfText } from "./parse-modeline.js";

export interface ListedMode {
  line: number;
  isCurrent: boolean;
  isPreferred: boolean;
  /** Throws if its lines are damaged, which matters only for a mode that is judged. */
  read: () => VideoMode;
}

export interface XrandrOutput {
  /** Empty for modes that were copied without their output's line. */
  name: string;
  isConnected: boolean;
  /** It shows a picture, so one of its modes is the current one. */
  isActive: boolean;
  /** The start of its EDID. */
  edidHex: string;
  modes: ListedMode[];
}

/** These are for lines in which all white space is one space. */
const OUTPUT =
  /^([\w.:-]{1,40}) (connected|disconnected|unknown connection)(?= primary| \d+x\d| \(|$)/;
const PICTURE = / \d{1,5}x\d{1,5}[+-]\d{1,5}[+-]\d{1,5}(?: \((0x[0-9a-f]{1,8})\))?/;
const HEADING = /\((0x[0-9a-f]{1,8})\) (\d{1,5}(?:[.,]\d{1,6})?) ?MHz/i;
const POSITIONS = String.raw`(\d+) start (\d+) end (\d+) total (\d+)`;
const RATE = String.raw`(?: clock (\d+(?:[.,]\d+)?) ?K?Hz)?`;
const AXES = new RegExp(
  String.raw`^ ?h: width ${POSITIONS}(?: skew \d+)?${RATE} v: height ${POSITIONS}${RATE}(?!\S)`,
  "i",
);
const AXIS_START = /(?<!\w)(?:h: width|v: height) \d/i;
/** A narrow window may have wrapped each of a mode's three lines. */
const MOST_MODE_LINES = 6;
const LONGEST_LINE = 400;
/** Older versions print every figure to a tenth. */
const ROUNDING = 0.051;

export function isXrandr(text: string): boolean {
  return linesOf(text).some(({ text: line }) => HEADING.test(line) || AXIS_START.test(line));
}

/** As xrandr prints without --verbose, or with it but cut short before the first mode. */
export function hasXrandrOutputs(text: string): boolean {
  return linesOf(text).some(({ text: line }) => OUTPUT.test(line));
}

export function parseXrandr(text: string): XrandrOutput[] {
  const lines = linesOf(text);
  let output: XrandrOutput = {
    name: "",
    isConnected: true,
    isActive: false,
    edidHex: "",
    modes: [],
  };
  const outputs = [output];
  let currentId: string | undefined;
  let awaitsAxes = false;
  for (const [at, { text: line, number }] of lines.entries()) {
    const [, name, state] = OUTPUT.exec(line) ?? [];
    const heading = HEADING.exec(line);
    if (name) {
      const picture = PICTURE.exec(line);
      const isActive = picture !== null;
      output = {
        name,
        isConnected: state === "connected" || isActive,
        isActive,
        edidHex: "",
        modes: [],
      };
      outputs.push(output);
      currentId = picture?.[1];
    } else if (heading) {
      const [whole, id, clockMhz = ""] = heading;
      const rest = (): string =>
        [line.slice(heading.index + whole.length)]
          .concat(lines.slice(at + 1, at + MOST_MODE_LINES).map((next) => next.text))
          .join(" ");
      const marks = rest().split(/h: width|\(0x/i, 1)[0] ?? "";
      output.modes.push({
        line: number,
        isCurrent: id === currentId || /\bcurrent\b/.test(marks),
        isPreferred: /\bpreferred\b/.test(marks),
        read: () => naming(`the mode at line ${number}`, () => modeOf(clockMhz, rest())),
      });
      awaitsAxes = true;
    } else if (/^[0-9a-f]{32}$/i.test(line) && output.edidHex.length < 256) {
      if (output.edidHex !== "" || /^00f{12}00/i.test(line)) output.edidHex += line;
    }
    if (!/(?<!\w)h: width \d/i.test(line)) continue;
    if (!awaitsAxes)
      throw new InputError(
        `line ${number} lacks the line above it, which has the mode's clock in MHz`,
      );
    awaitsAxes = false;
  }
  return outputs.filter(({ name, modes }) => name !== "" || modes.length > 0);
}

function linesOf(text: string): { text: string; number: number }[] {
  return text
    .split("\n")
    .map((line, at) => ({
      text: line
        .slice(0, LONGEST_LINE)
        .replace(/[\s`]+/g, " ")
        .trim(),
      number: at + 1,
    }))
    .filter(({ text: line }) => line !== "" && !line.startsWith("#"));
}

function modeOf(clockMhz: string, rest: string): VideoMode {
  const axesAt = rest.search(/h: width|\(0x/i);
  const found = AXES.exec(rest.slice(Math.max(0, axesAt)));
  if (!found) {
    throw new InputError(
      'is cut short or damaged: it needs the lines "h: width … total …" and "v: height … total …"',
    );
  }
  const flags = flagsOfText(rest.slice(0, axesAt).replace(/\*?current|\+?preferred/g, ""));
  const mode = {
    clockHz: clockHzOfMhz(clockMhz),
    horizontal: axisOfPositions("horizontal", found.slice(1, 5), flags.hsyncIsPositive),
    vertical: axisOfPositions("vertical", found.slice(6, 10), flags.vsyncIsPositive),
    interlaced: flags.interlaced,
    doubleScan: flags.doubleScan,
  };
  checkRate(found[5], mode.clockHz / totalOf(mode.horizontal) / 1000, "kHz", mode);
  // Versions differ on whether these flags count in the rate.
  if (!mode.interlaced && !mode.doubleScan) checkRate(found[10], refreshHzOf(mode), "Hz", mode);
  return mode;
}

/** xrandr works its rates out from the other figures, so they show a figure that was changed or lost. */
function checkRate(printed: string | undefined, rate: number, unit: string, mode: VideoMode): void {
  const slack = ROUNDING * (1 + rate / (mode.clockHz / 1e6));
  if (printed === undefined || Math.abs(Number(printed.replace(",", ".")) - rate) <= slack) return;
  throw new InputError(
    `says ${printed} ${unit}, but its clock and totals give ${rate.toFixed(2)} ${unit}; copy it from xrandr again`,
  );
}
