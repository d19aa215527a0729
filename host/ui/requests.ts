/** What the page can ask that does not involve the jig, and so is answered at once, even during a plan. */
import { z } from "zod";
import { ROLES } from "./capture/channel-list.js";

const MOST_COLUMNS = 4096;
const span = z
  .strictObject({ fromNs: z.number(), toNs: z.number() })
  .refine(({ fromNs, toNs }) => toNs > fromNs, "must end after it begins");
/** The one that the page shows, in case another page has dropped another since. */
const capture = z.int();

export const requestSchema = z.discriminatedUnion("ask", [
  z.strictObject({
    ask: z.literal("window"),
    of: z.enum(["jig", "capture"]),
    span: z.union([z.enum(["all", "cycle"]), span]),
    columns: z.int().min(1).max(MOST_COLUMNS),
    cursorsNs: z.array(z.number()).max(2),
  }),
  z.strictObject({
    ask: z.literal("upload"),
    files: z.array(z.strictObject({ name: z.string().max(255), bytes: z.int().min(0) })),
  }),
  z.strictObject({ ask: z.literal("upload-end"), upload: z.int() }),
  z.strictObject({ ask: z.literal("capture-panel"), capture, panel: z.int() }),
  z.strictObject({ ask: z.literal("capture-role"), capture, place: z.int(), role: z.enum(ROLES) }),
  z.strictObject({ ask: z.literal("capture-check"), capture }),
  z.strictObject({ ask: z.literal("capture-close"), capture }),
]);

export type PageRequest = z.infer<typeof requestSchema>;
