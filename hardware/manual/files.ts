/** Every file that is generated from the reference circuit. */
import { format, resolveConfig } from "prettier";
import { packagePath } from "../../core/package-files.js";
import { limitsOf } from "../limits.js";
import type { Sheet } from "../netlist.js";
import { PLACEMENTS } from "../schematic/placements/index.js";
import { sheetSvg } from "../schematic/sheet-svg.js";
import { limitsModule } from "./limits-module.js";
import { partsPage } from "./parts-page.js";
import { pinsPage } from "./pins-page.js";
import { schematicPage, sheetPath } from "./schematic-page.js";

/** The text of each file, by its path in the repository. */
export async function generatedFiles(sheets: Sheet[]): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const sheet of sheets)
    files.set(`docs/${sheetPath(sheet)}`, sheetSvg(sheet, sheets, PLACEMENTS[sheet.id]));
  const unformatted = {
    "docs/schematic.md": schematicPage(sheets),
    "docs/parts.md": partsPage(sheets),
    "docs/pins.md": pinsPage(sheets),
    "core/circuit/reference.ts": limitsModule(limitsOf(sheets)),
  };
  for (const [path, text] of Object.entries(unformatted)) {
    const filepath = packagePath(path);
    files.set(path, await format(text, { ...(await resolveConfig(filepath)), filepath }));
  }
  return files;
}
