/** Reads modelines as cvt, gtf, xrandr --newmode, xorg.conf, Xorg.0.log and the kernel's log have them. */
import { InputError, naming } from "../../../core/errors.js";
import { fromKernelLog } from "./kernel-modeline.js";
import { axisOfPositions, clockHzOfMhz } from "./mode-figures.js";
import type { NamedMode, VideoMode } from "./mode.js";
import { wordListsOf } from "./modeline-words.js";
import type { Word } from "./modeline-words.js";
import { withoutMarkup } from "./pasted-text.js";

export interface ModeFlags {
  hsyncIsPositive: boolean | undefined;
  vsyncIsPositive: boolean | undefined;
  interlaced: boolean;
  doubleScan: boolean;
}

const EXAMPLE = '"1280x800" 71.2 1280 1288 1298 1464 800 803 804 808 -hsync -vsync';
/** The clock, and four positions on each axis. */
const FIGURES = 9;
/** Far more than a name, the figures and every flag. It bounds the work on a text that is no modeline. */
const MOST_WORDS = 64;

const KEYWORD = /^(?:modeline|[-–—]+newmode)$/i;
const NUMBER = /^\d+(?:[.,]\d+)?$/;
const FLAG = /^(?:[+-][hv]sync|[+-]?csync|composite|interlaced?|doublescan|dblscan|hskew|vscan)$/;

export function parseModelines(text: string): NamedMode[] {
  const statements = statementsOf(text);
  if (statements.length === 0) {
    throw new InputError(`holds no modeline; expected one such as ${EXAMPLE}`);
  }
  return statements.map((words, at) => {
    if (statements.length === 1) return { origin: "modeline", mode: modeOf(words) };
    const origin = `modeline ${at + 1}`;
    return { origin, mode: naming(origin, () => modeOf(words)) };
  });
}

/** Whether a modeline stands among other text. The word alone, in a sentence, is none. */
export function hasModelineKeyword(text: string): boolean {
  return linesOf(text).some((words) => words.some(isKeyword) && words.filter(isNumber).length > 2);
}

/** The flags as they stand behind a modeline's figures. */
export function flagsOfText(text: string): ModeFlags {
  return flagsOf(wordListsOf(text).flat());
}

function linesOf(text: string): Word[][] {
  return withoutMarkup(text)
    .split("\n")
    .flatMap((line) => wordListsOf(fromKernelLog(line.replaceAll('\\"', '"'))));
}

/** The words of each modeline, from its keyword on. The rest of a log or of a section is dropped. */
function statementsOf(text: string): Word[][] {
  const lines = linesOf(text);
  const hasKeyword = lines.some((words) => words.some(isKeyword));
  const statements: Word[][] = [];
  for (const words of lines) {
    const [first] = words;
    if (!first) continue;
    const keywordAt = words.findIndex(isKeyword);
    const last = statements.at(-1);
    if (keywordAt >= 0) statements.push(words.slice(keywordAt, keywordAt + MOST_WORDS));
    else if (isComplete(words) && (!last || isComplete(last)))
      statements.push(words.slice(0, MOST_WORDS));
    else if (
      !hasKeyword ||
      isComplete(words) ||
      // A log's time and a list's "2." go on with no modeline that is whole.
      (isNumber(first) && (!first.punctuated || (last && !isComplete(last)))) ||
      /^[+-]/.test(flagOf(first)) ||
      isFlag(first)
    ) {
      // A wrapped line may carry Interlace, so it is never dropped.
      if (last) statements[statements.length - 1] = last.concat(words).slice(0, MOST_WORDS);
      else statements.push(words.slice(0, MOST_WORDS));
    }
  }
  return statements;
}

function isComplete(words: readonly Word[]): boolean {
  return words.filter(isNumber).length >= FIGURES;
}

function isKeyword({ text, quoted }: Word): boolean {
  return !quoted && KEYWORD.test(text);
}

function isNumber({ text, quoted }: Word): boolean {
  return !quoted && NUMBER.test(text);
}

function isFlag(word: Word): boolean {
  return FLAG.test(flagOf(word));
}

function flagOf({ text }: Word): string {
  return text.toLowerCase().replace(/^[‐‑–—−]/, "-");
}

function modeOf(statement: readonly Word[]): VideoMode {
  const words = withoutName(statement);
  const count = leadingNumbers(words);
  if (count !== FIGURES) {
    const next = words[count];
    throw new InputError(
      `has ${count} numbers${next ? ` before ${shown(next)}` : ""}, but needs ${FIGURES}: the clock ` +
        `in MHz, four horizontal and four vertical positions, as in ${EXAMPLE}`,
    );
  }
  const [clock = "", ...positions] = words.slice(0, FIGURES).map(({ text }) => text);
  const clockHz = clockHzOfMhz(clock);
  const { hsyncIsPositive, vsyncIsPositive, ...scan } = flagsOf(words.slice(FIGURES));
  return {
    clockHz,
    horizontal: axisOfPositions("horizontal", positions.slice(0, 4), hsyncIsPositive),
    vertical: axisOfPositions("vertical", positions.slice(4), vsyncIsPositive),
    ...scan,
  };
}

function withoutName(statement: readonly Word[]): readonly Word[] {
  const hasKeyword = statement.slice(0, 1).some(isKeyword);
  const words = statement.slice(hasKeyword ? 1 : 0);
  const count = leadingNumbers(words);
  // Without its quotes, a name such as 1080 looks like one number too many. So does the 68 of "68, 93".
  const hasNumberForName = hasKeyword && count === FIGURES + 1 && !words[0]?.punctuated;
  return count === 0 || hasNumberForName ? words.slice(1) : words;
}

function leadingNumbers(words: readonly Word[]): number {
  const other = words.findIndex((word) => !isNumber(word));
  return other < 0 ? words.length : other;
}

function flagsOf(words: readonly Word[]): ModeFlags {
  const flags = new Set<string>();
  const rest = words.values();
  for (const word of rest) {
    if (!isFlag(word)) {
      throw new InputError(
        `${shown(word)} is no flag; expected +hsync, -hsync, +vsync, -vsync, interlace or ` +
          "doublescan, or # before a comment",
      );
    }
    const flag = flagOf(word);
    flags.add(flag);
    if (flag !== "hskew" && flag !== "vscan") continue;
    const figure = rest.next().value?.text ?? "";
    if (!/^\d+$/.test(figure)) throw new InputError(`${flag} needs a whole number behind it`);
    if (flag === "vscan" && Number(figure) > 1) flags.add("doublescan");
  }
  return {
    hsyncIsPositive: polarityOf(flags, "hsync"),
    vsyncIsPositive: polarityOf(flags, "vsync"),
    interlaced: flags.has("interlace") || flags.has("interlaced"),
    doubleScan: flags.has("doublescan") || flags.has("dblscan"),
  };
}

function polarityOf(flags: ReadonlySet<string>, sync: string): boolean | undefined {
  const [positive, negative] = [flags.has(`+${sync}`), flags.has(`-${sync}`)];
  if (positive && negative) throw new InputError(`has both +${sync} and -${sync}; keep one`);
  return positive || negative ? positive : undefined;
}

function shown({ text }: Word): string {
  return JSON.stringify(text.slice(0, 20));
}
