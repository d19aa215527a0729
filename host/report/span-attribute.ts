import type { TimeSpan } from "../checker/breach-span.js";
import { markup } from "./markup.js";
import type { Content } from "./markup.js";

/** On the live page, a click on an element with this attribute shows that span of the waveforms. */
export function spanAttribute(span: TimeSpan | undefined): Content {
  // As text, because markup rounds a number to the microsecond.
  return span && markup` data-span="${span.fromMs.toFixed(6)} ${span.toMs.toFixed(6)}"`;
}
