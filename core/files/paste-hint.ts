/** Ends a syntax error with what a paste has left in the text and is easily overlooked, if anything. */
export function pasteHint(text: string): string {
  if (text.trimStart().startsWith("```")) return "; remove the ``` lines around the text";
  const line = text.split("\n").findIndex((one) => /^[ -]*\u00a0|:\u00a0/.test(one)) + 1;
  return line > 0 ? `; line ${line} has a no-break space where a plain one belongs` : "";
}
