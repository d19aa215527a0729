/** A figure that the format allows, but that was probably copied wrongly. */
export interface Mistake {
  field: string;
  /** What is odd, and its likely cause. */
  message: string;
  /** What would do harm, or blame the wrong party, if it went ahead. Otherwise it only warns. */
  stops?: "power" | "timing" | undefined;
}

export function mistakeText({ field, message }: Mistake): string {
  return `${field}: ${message}`;
}
