/** A datasheet's min, typ and max as one text, such as `3.0..3.3..3.6`. */

export interface Figures {
  min?: number | undefined;
  typ?: number | undefined;
  max?: number | undefined;
}

export const COLUMNS = ["min", "typ", "max"] as const;

const FIGURE = /^[+-]?\d+(?:\.\d+)?$/;
const EMPTY_CELL = /^[-–—]{0,2}$/;

/** Undefined if the text is no range. A lone figure is none, because it does not say its column. */
export function parseRange(text: string): Figures | undefined {
  const cells = cellsOf(text.trim().replaceAll("−", "-")).map((cell) => cell.trim());
  if (cells.length !== COLUMNS.length) return undefined;
  const figures: Figures = {};
  for (const [at, column] of COLUMNS.entries()) {
    const cell = cells[at] ?? "";
    const figure = parseFigure(cell);
    if (figure !== undefined) figures[column] = figure;
    else if (!EMPTY_CELL.test(cell)) return undefined;
  }
  return Object.keys(figures).length > 0 ? figures : undefined;
}

/** Undefined unless the text is one figure. */
export function parseFigure(text: string): number | undefined {
  return FIGURE.test(text.trim()) ? Number(text) : undefined;
}

function cellsOf(text: string): string[] {
  const bound = text.replace(/^(?:[<>]=|[≤≥])/, "");
  if (bound !== text) return /^[>≥]/.test(text) ? [bound, "", ""] : ["", "", bound];
  if (!text.includes("..")) return text.split(/\s+/);
  const cells = text.split("..");
  return cells.length === 2 ? cells.toSpliced(1, 0, "") : cells;
}
