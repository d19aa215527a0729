import { errorJson } from "../../core/errors.js";
import { plain, plainJson } from "../../core/files/control-characters.js";

export function print(text = ""): void {
  console.log(plain(text));
}

/** For source code, which is indented with tabs. */
export function printSource(text: string): void {
  console.log(text.split("\t").map(plain).join("\t"));
}

export function printError(text: string): void {
  console.error(`panelbench: ${plain(text)}`);
}

let jsonResult: object | undefined;

/** It is printed when the command ends, so that the output is one document even after an error. */
export function setJsonResult(result: object): void {
  jsonResult = result;
}

/** Prints the command's result, with `error` as one more field if it has failed. */
export function printJsonResult(error?: unknown): void {
  const hasField = error !== undefined && !Array.isArray(jsonResult);
  const document = hasField ? { ...jsonResult, error: errorJson(error) } : jsonResult;
  jsonResult = undefined;
  if (document) console.log(plainJson(document, 2));
}
