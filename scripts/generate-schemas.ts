import { writeFileSync } from "node:fs";
import { packagePath } from "../core/package-files.js";
import { planJsonSchema } from "../host/plan/schema.js";
import { profileJsonSchema } from "../core/profile/json-schema.js";

/** Writes the schemas that editors use. */
export function generateSchemas(): void {
  const schemas = {
    "panels/profile.schema.json": profileJsonSchema(),
    "plans/plan.schema.json": planJsonSchema(),
  };
  for (const [path, schema] of Object.entries(schemas))
    writeFileSync(packagePath(path), `${JSON.stringify(schema, null, 2)}\n`);
}
