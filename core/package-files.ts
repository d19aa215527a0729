import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

// Resolved by name, because this module sits at one depth as source and at another when built.
const manifest = createRequire(import.meta.url).resolve("panelbench/package.json");

export function packagePath(...parts: string[]): string {
  return join(dirname(manifest), ...parts);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(manifest, "utf8")) as { version: string }).version;
}
