/** How far a run has come: a bar for each jig on a terminal, and plain lines anywhere else. */
import { plain } from "../../core/files/control-characters.js";

export interface Screen {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}

interface Row {
  name: string;
  share: number;
  words: string;
  isDone: boolean;
}

const REDRAW_MS = 200;
/** CI services give up on a job that says nothing for some minutes. */
const SILENCE_MS = 60_000;
const BAR_CELLS = 24;
const UP_AND_ERASE = "\x1b[A\x1b[2K";

export class Progress {
  private readonly rows: Row[];
  private readonly hasBars: boolean;
  private readonly startMs: number;
  private drawnRows = 0;
  private shownMs = -Infinity;

  /** A lone jig needs no name. */
  constructor(
    names: readonly string[],
    private readonly screen: Screen = process.stdout,
    private readonly nowMs: () => number = () => performance.now(),
    { CI, TERM } = process.env,
  ) {
    this.rows = names.map((name) => ({ name, share: 0, words: "", isDone: false }));
    this.hasBars = screen.isTTY === true && !CI && TERM !== "dumb";
    this.startMs = this.shownMs = nowMs();
  }

  print(text: string): void {
    this.draw(`${plain(text)}\n`);
  }

  /** A line that a bar makes needless. */
  printMilestone(text: string): void {
    if (!this.hasBars) this.print(text);
  }

  update(index: number, change: Partial<Row>): void {
    Object.assign(this.rows[index] ?? {}, change);
    const sinceMs = this.nowMs() - this.shownMs;
    if (this.hasBars && (sinceMs >= REDRAW_MS || change.isDone)) this.draw("");
    else if (!this.hasBars && sinceMs >= SILENCE_MS)
      this.print(
        this.running()
          .map((row) => this.wordsOf(row))
          .join("\n"),
      );
  }

  private running(): Row[] {
    return this.rows.filter(({ isDone }) => !isDone);
  }

  private draw(above: string): void {
    const width = (this.screen.columns || 80) - 1;
    // A line that wraps could not be erased again.
    const bars = (this.hasBars ? this.running() : []).map((row) => {
      const full = Math.floor(row.share * BAR_CELLS);
      const line = `${"█".repeat(full)}${"░".repeat(BAR_CELLS - full)} ${this.wordsOf(row)}`;
      return `${plain(line).replaceAll("\n", " ").slice(0, width)}\n`;
    });
    this.screen.write(UP_AND_ERASE.repeat(this.drawnRows) + above + bars.join(""));
    this.drawnRows = bars.length;
    this.shownMs = this.nowMs();
  }

  private wordsOf({ name, share, words }: Row): string {
    const spentMs = this.nowMs() - this.startMs;
    const left =
      share > 0 && spentMs > 3000 ? `${clock((spentMs * (1 - share)) / share)} left` : "";
    return [`${Math.floor(100 * share)} %`, name, words, left].filter(Boolean).join("  ");
  }
}

function clock(ms: number): string {
  const seconds = Math.round(ms / 1000);
  const pad = (value: number): string => String(Math.floor(value) % 60).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${pad(seconds / 60)}:${pad(seconds)}`;
}
