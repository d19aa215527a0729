/** The parts list, and the figures that the design takes from each part's datasheet. */
import type { Figure, PartType, Sheet } from "../netlist.js";
import { code, escaped, page, table } from "./markdown.js";

const UNCHECKED = "†";

interface Line {
  type: PartType;
  references: string[];
}

export function partsPage(sheets: Sheet[]): string {
  const lines = linesOf(sheets);
  const count = lines.reduce((sum, { references }) => sum + references.length, 0);
  const withFigures = lines.filter(({ type }) => Object.keys(type.figures).length > 0);
  return page(
    "Parts list",
    `This page lists the ${count} parts of the [schematic](schematic.md). **No one has built this circuit**, and no order
number was checked against a distributor's stock. If you substitute a part, it must have the ratings that are given here.
You also need [supplies and a harness](building.md#what-else-you-need).`,
    `${UNCHECKED} marks a part with figures that were **not checked against its datasheet**. The tables under
[Figures](#figures) say which figures those are. Check them before you order.`,
    table(
      ["References", "Quantity", "Value", "Order number", "Description and ratings"],
      lines.map(({ type, references }) => [
        escaped(references.join(", ")),
        String(references.length),
        escaped(type.label),
        escaped(`${type.maker} ${type.orderNumber}`) + (isChecked(type) ? "" : ` ${UNCHECKED}`),
        escaped(type.description),
      ]),
    ),
    "## Figures",
    `The circuit's limits and its simulation are calculated from the figures below. Each figure has the name that it has in
the source code, under \`hardware/parts/\`. The last column says where to find the figure in the part's datasheet.`,
    ...withFigures.flatMap(figuresOf),
  );
}

/** One line for each thing to order, in the order of their first references. */
function linesOf(sheets: Sheet[]): Line[] {
  const parts = sheets
    .flatMap((sheet) => sheet.parts)
    .sort((one, other) => one.reference.localeCompare(other.reference, "en", { numeric: true }));
  const lines = new Map<string, Line>();
  for (const { type, reference } of parts) {
    const key = JSON.stringify(type);
    lines.set(key, { type, references: [...(lines.get(key)?.references ?? []), reference] });
  }
  return [...lines.values()];
}

function isChecked({ datasheet, figures }: PartType): boolean {
  return datasheet !== undefined && Object.values(figures).every(({ where }) => where);
}

function figuresOf({ type, references }: Line): string[] {
  const row = ([name, { min, typ, max, unit, where }]: [string, Figure]): string[] => [
    code(name),
    ...[min, typ, max].map((value) => String(value ?? "")),
    escaped(unit),
    where ? escaped(where) : `Not checked ${UNCHECKED}`,
  ];
  return [
    `### ${escaped(`${type.label} (${references.join(", ")})`)}`,
    type.datasheet
      ? `Datasheet: ${escaped(type.datasheet)}.`
      : "No datasheet was read for this part.",
    table(
      ["Figure", "Min", "Typ", "Max", "Unit", "Where in the datasheet"],
      Object.entries(type.figures).map(row),
    ),
  ];
}
