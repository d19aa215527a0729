import { stringify } from "yaml";
import { findCircuit } from "../../core/circuit/file.js";
import { CIRCUIT_FORMAT_VERSION } from "../../core/circuit/schema.js";
import { print, setJsonResult } from "./print.js";

/** Prints every field, as a file that `--circuit` takes. */
export function circuitCommand(wanted: string, { json }: { json?: boolean }): void {
  const file = { formatVersion: CIRCUIT_FORMAT_VERSION, ...findCircuit(wanted) };
  if (json) setJsonResult(file);
  else print(stringify(file).trimEnd());
}
