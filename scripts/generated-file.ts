import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { packagePath } from "../core/package-files.js";

export function writeGenerated(path: string, source: string, code: string): void {
  mkdirSync(dirname(packagePath(path)), { recursive: true });
  writeFileSync(packagePath(path), `// Generated from ${source} by npm run build.\n${code}`);
}
