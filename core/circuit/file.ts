/** A circuit by its name, or as a file. */
import { existsSync } from "node:fs";
import { parse as parsePath } from "node:path";
import { InputError, naming } from "../errors.js";
import { readSmallFile } from "../files/read-file.js";
import { decodeText } from "../files/encoding.js";
import { parseYamlOrJson } from "../files/yaml.js";
import { BUILT_IN_CIRCUITS, checkedCircuit, parseCircuit } from "./parse.js";
import { NAME_BYTES } from "./schema.js";
import type { Circuit } from "./schema.js";

const MAX_CIRCUIT_KB = 16;

/** `reference`, `rev-a`, or the path of a circuit file. */
export function findCircuit(wanted: string): Circuit {
  const builtIn = Object.values(BUILT_IN_CIRCUITS);
  const named = builtIn.find(({ name }) => name === wanted.trim().toLowerCase());
  if (named) return named;
  if (!existsSync(wanted)) {
    const names = builtIn.map(({ name }) => name).join(" and ");
    throw new InputError(`there is no circuit file ${wanted}; the built-in circuits are ${names}`);
  }
  return naming(wanted, () => {
    const text = decodeText(readSmallFile(wanted, MAX_CIRCUIT_KB));
    return parseCircuit(parseYamlOrJson(wanted, text), nameOfFile(wanted));
  });
}

/** What the user has declared, if anything. */
export function declaredCircuit(circuit: string | Circuit | undefined): Circuit | undefined {
  if (typeof circuit === "string") return findCircuit(circuit);
  return circuit && naming("circuit", () => checkedCircuit(circuit));
}

/** As many whole characters as the jig stores. */
function nameOfFile(path: string): string {
  const name = parsePath(path).name.replace(/\p{Cc}/gu, "_");
  return name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(NAME_BYTES)).read);
}
