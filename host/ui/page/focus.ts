import { part } from "./elements.js";

/**
 * Where the focus goes from a control, or a part, that is disabled or hidden under it. Never to one
 * that powers the panel, which a second press would then do.
 */
const HEIRS: [from: string, to: string][] = [
  ["on", "off"],
  ["clear", "off"],
  ["dismiss", "off"],
  ["run", "stop"],
  ["stop", "plan"],
  ["identify", "panel"],
  ["unknown-form", "panel"],
];

export function keepingFocus(change: () => void): void {
  const focused = document.activeElement;
  change();
  if (!focused?.matches(":disabled, [hidden] *")) return;
  const [, heir] = HEIRS.find(([from]) => part(from).contains(focused)) ?? [];
  if (heir) part(heir).focus({ preventScroll: true });
}
