import { readFileSync } from "node:fs";
import {
  converters,
  parseServiceSpecificationMarkdownToJSON,
  serviceSpecifications,
} from "jacdac-ts";
import { packagePath, packageVersion } from "../core/package-files.js";
import { writeGenerated } from "./generated-file.js";

const SPECIFICATION = "services/panelbench.md";

/** Gives the host the constants that the DeviceScript compiler gives the firmware, and it its version. */
export function generateService(): void {
  const includes = Object.fromEntries(serviceSpecifications().map((spec) => [spec.shortId, spec]));
  const markdown = readFileSync(packagePath(SPECIFICATION), "utf8");
  const spec = parseServiceSpecificationMarkdownToJSON(markdown, includes, SPECIFICATION);
  const problems = spec.errors?.map(({ line, message }) => `${SPECIFICATION}:${line}: ${message}`);
  if (problems?.length) throw new Error(problems.join("\n"));
  const code = converters().ts?.(spec);
  if (!code) throw new Error("jacdac-ts has no converter to TypeScript");
  writeGenerated("core/generated/service.ts", SPECIFICATION, code);
  const version = `export const FIRMWARE_VERSION = "${packageVersion()}";\n`;
  writeGenerated("src/generated/version.ts", "package.json", version);
}
