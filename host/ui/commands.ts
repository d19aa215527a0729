/** All that the page can ask for. It names no path, so it can have no file read or written. */
import { z } from "zod";
import { FAULT_NAMES } from "../../sim/fault-names.js";
import { MAX_CYCLES } from "../plan/schema.js";
import { MAX_LABEL_CHARS } from "../record/labels.js";

const volts = z.strictObject({ min: z.number(), max: z.number() });
const powering = {
  /** The one that the page shows, in case another page has chosen another since. */
  panel: z.int(),
  allowUnchecked: z.boolean().default(false),
};

export const commandSchema = z.discriminatedUnion("do", [
  z.strictObject({ do: z.literal("choose"), panel: z.int() }),

  z.strictObject({ do: z.literal("identify") }),
  z.strictObject({ do: z.literal("serve-unknown"), edid: z.int() }),
  z.strictObject({ do: z.literal("profile-unknown"), edid: z.int(), vdd: volts, vled: volts }),
  z.strictObject({ do: z.literal("forget-unknown") }),
  z.strictObject({ do: z.literal("on"), ...powering }),
  z.strictObject({ do: z.literal("off") }),
  z.strictObject({ do: z.literal("brightness"), percent: z.number() }),
  z.strictObject({ do: z.literal("frequency"), hz: z.int() }),
  z.strictObject({ do: z.literal("dcr"), on: z.boolean() }),
  z.strictObject({ do: z.literal("clear-fault") }),
  z.strictObject({ do: z.literal("read-edid") }),
  z.strictObject({ do: z.literal("inject"), fault: z.enum(FAULT_NAMES) }),
  z.strictObject({ do: z.literal("remove-fault") }),
  z.strictObject({ do: z.literal("dismiss-verdict") }),
  z.strictObject({
    do: z.literal("run"),
    ...powering,
    plan: z.int(),
    cycles: z.int().min(1).max(MAX_CYCLES).optional(),
    serial: z.string().trim().min(1).max(MAX_LABEL_CHARS).optional(),
  }),
]);

export type Command = z.infer<typeof commandSchema>;
export type CommandOf<Name extends Command["do"]> = Extract<Command, { do: Name }>;
