/** The events that `panelbench dap` adds to the protocol, and their bodies. */
import type { CompileProblem } from "../../../core/image/current-firmware.js";

export interface CustomEvents {
  /** The live page is being served. */
  "panelbench/page": { url: string };
  /** After each look at `src/`. The list is empty if it compiles. */
  "panelbench/problems": { problems: CompileProblem[] };
}
