/**
 * A waveform's columns as text, such as "40*0 0..3.3 55*3.3 4*?". Arrays of numbers would take five
 * times the room in an indented report.json.
 */

/** The least and the most. Undefined where the trace does not show the wire. */
export type Column = readonly [least: number, most: number] | undefined;

/** Equal columns in a row. */
export interface ColumnRun {
  count: number;
  column: Column;
}

export function textOfColumns(columns: readonly Column[]): string {
  const runs: ColumnRun[] = [];
  for (const column of columns) {
    const last = runs.at(-1);
    if (last && last.column?.[0] === column?.[0] && last.column?.[1] === column?.[1]) last.count++;
    else runs.push({ count: 1, column });
  }
  return runs.map(textOfRun).join(" ");
}

function textOfRun({ count, column }: ColumnRun): string {
  const range = column ? [...new Set(column)].join("..") : "?";
  return count > 1 ? `${count}*${range}` : range;
}

export function runsOfText(text: string): ColumnRun[] {
  return text.split(" ").map((word) => {
    const [range = "", count = "1"] = word.split("*").reverse();
    const [least = NaN, most = least] = range.split("..").map(Number);
    return { count: Number(count), column: Number.isNaN(least) ? undefined : [least, most] };
  });
}

export function columnsOfText(text: string): Column[] {
  return runsOfText(text).flatMap(({ count, column }) => Array<Column>(count).fill(column));
}

/** Half as many, with no extreme lost. */
export function halved(columns: readonly Column[]): Column[] {
  return Array.from({ length: Math.ceil(columns.length / 2) }, (_, at) => {
    const [one, other] = [columns[2 * at], columns[2 * at + 1]];
    return one && other ? [Math.min(one[0], other[0]), Math.max(one[1], other[1])] : (one ?? other);
  });
}
