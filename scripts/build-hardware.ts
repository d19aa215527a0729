/** Writes the schematic, the parts list, the pin tables and the circuit's limits, all from hardware/reference.ts. */
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { generatedFiles } from "../hardware/manual/files.js";
import { SHEETS } from "../hardware/reference.js";
import { packagePath } from "../core/package-files.js";

const files = await generatedFiles(SHEETS);
// A sheet that has been renamed or removed must not leave its drawing behind.
rmSync(packagePath("docs/schematic"), { recursive: true, force: true });
for (const [path, text] of files) {
  mkdirSync(dirname(packagePath(path)), { recursive: true });
  writeFileSync(packagePath(path), text);
}
