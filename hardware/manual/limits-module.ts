/** The source of core/circuit/reference.ts, through which the software knows the circuit's limits. */
import type { Circuit } from "../../core/circuit/schema.js";

export function limitsModule(circuit: Circuit): string {
  return `// Generated from hardware/ by \`npm run build:hardware\`. Do not edit it.
import type { Circuit } from "./schema.js";

export const REFERENCE_CIRCUIT: Circuit = ${JSON.stringify(circuit, null, 2)};
`;
}
