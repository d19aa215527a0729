/** The page of the manual that shows the sheets. */
import type { Sheet } from "../netlist.js";
import { escaped, page } from "./markdown.js";

/** From docs/. */
export function sheetPath({ id }: Sheet): string {
  return `schematic/${id}.svg`;
}

export function schematicPage(sheets: Sheet[]): string {
  return page(
    "Schematic",
    `This page shows every sheet of the reference circuit. **No one has built this circuit.** [The circuit](circuit.md)
explains how it works, and [Building the jig](building.md) explains how to build and test it. The [parts list](parts.md) has
the order numbers. [Pins](pins.md) has the GPIO numbers of the controller (A1) and the companion (A2).`,
    "The drawings follow these conventions:",
    `- Wires are connected where there is a dot. Wires that cross without a dot are not connected.
- A net with a blue label continues on another sheet, under the same name.
- Ground symbols are connected across all sheets, and so are supply symbols with the same name.
- Leave a pin unconnected if it has a cross or is not drawn. Connect an exposed pad as the part's datasheet says.
- A chip's pin numbers are shown only if they were checked against its datasheet. Look up the others before you lay out
  a board.`,
    ...sheets.flatMap((sheet) => [
      `## ${escaped(sheet.title)}`,
      `![Schematic: ${escaped(sheet.title)}](${sheetPath(sheet)})`,
    ]),
  );
}
