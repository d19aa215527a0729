/** Text from a user's file may hold characters that a terminal would obey. */

/** The controls but the line feed, the other line separators, and those that reorder a line. */
const CONTROLS = /(?!\n)[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

export function plain(text: string): string {
  return text.replace(CONTROLS, "\ufffd");
}

/** Of the same length, with a space for each tab and line break. */
export function plainLine(text: string): string {
  return plain(text.replace(/[\t\n\r]/g, " "));
}

/** `JSON.stringify` escapes only the first 32 controls. This parses to the same value. */
export function plainJson(value: object, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    CONTROLS,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
