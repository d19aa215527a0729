import { parseCircuit } from "../core/circuit/parse.js";

export function circuitWith(changes, base = "reference") {
  return parseCircuit({ formatVersion: 1, base, ...changes });
}
