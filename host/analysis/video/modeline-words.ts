/** Cuts a line into a modeline's words, without the punctuation that a forum, a shell or a log adds. */

export interface Word {
  text: string;
  quoted: boolean;
  /** A comma or the like was taken off it. */
  punctuated?: boolean;
}

const FIGURE_RUN = /(?<![\d.])\d{1,9}(?:[\s,;|]{1,40}\d{1,9}){7}/;
const KEYWORD = /(?<![\w-])(?:modeline|[-–—]{1,3}newmode)(?![\w-])/i;
const SCAN_FLAG = /^\(\s*(?:interlaced?|doublescan|dblscan)\s*\)$|[+-][hv]sync/i;
/** The end of a command or of a cell; a comment; a remark in brackets; a quoted name with the log's rate; a word. */
const PIECE =
  /(&&|[;|])|#.*|(\([^()]*\))|(?:["“”„]([^"“”„]*)["“”]|['‘’]([^'‘’]*)['‘’])(?:x[\d.,]+)?|([^\s#"“”„;|&(]+)/g;
const REDIRECTION = /(?<=\s)[12&]?>{1,2}(?:&\d|\s?[/~$\w.][\w.-]{0,99}[/.][\w./-]{1,200})/g;
const AROUND = "`*'‘’«»[]{})<>:=,";

/** A line may hold several commands, or several cells of a table. Each gives a list of words. */
export function wordListsOf(line: string): Word[][] {
  const lists: Word[][] = [[]];
  addWords(fromKeyword(line.replace(/\\\s*$/, "").replace(REDIRECTION, " ")), lists);
  for (const [first] of lists.slice(1)) if (first) first.punctuated = true;
  return lists.filter((words) => words.length > 0);
}

/** An opening quote before the keyword, as in echo "Modeline …", would pair with the name's. */
function fromKeyword(line: string): string {
  const at = KEYWORD.exec(line)?.index ?? 0;
  const before = line.slice(0, at);
  const isDropped = /["“„'‘(=]/.test(before) && !before.includes("#") && !FIGURE_RUN.test(before);
  return isDropped && FIGURE_RUN.test(line) ? line.slice(at) : line;
}

function addWords(text: string, lists: Word[][]): void {
  for (const [, end, remark, double, single, bare] of text.matchAll(PIECE)) {
    const quoted = double ?? single;
    if (end) lists.push([]);
    else if (remark && (FIGURE_RUN.test(remark) || SCAN_FLAG.test(remark)))
      addWords(remark.slice(1, -1), lists);
    else if (quoted !== undefined && (FIGURE_RUN.test(quoted) || SCAN_FLAG.test(quoted)))
      addWords(quoted, lists);
    else if (quoted !== undefined) lists.at(-1)?.push({ text: quoted, quoted: true });
    else if (bare) for (const word of bareWordsOf(bare)) lists.at(-1)?.push(word);
  }
}

function bareWordsOf(written: string): Word[] {
  // A shell variable's name, and a clock's unit.
  if (/^(?:[a-z_]\w*=|mhz,?)$/i.test(written) && !KEYWORD.test(written)) return [];
  const whole = trimmed(written);
  const hasDecimalComma = /^[^,]*\d,\d[^,]*$/.test(whole);
  return (hasDecimalComma ? [whole] : whole.split(",").map(trimmed))
    .filter((text) => text !== "")
    .map((text) => ({
      text: text.replace(/(?<=\d)mhz$/i, ""),
      quoted: false,
      punctuated: text !== written,
    }));
}

/** A full stop goes, but an ellipsis stays: it says that something was left out. */
function trimmed(word: string): string {
  let [start, end] = [0, word.length];
  const isStop = (at: number): boolean => word[at] === "." && word[at - 1] !== ".";
  while (start < end && AROUND.includes(word.charAt(start))) start++;
  while (end > start && (AROUND.includes(word.charAt(end - 1)) || isStop(end - 1))) end--;
  return word.slice(start, end);
}
