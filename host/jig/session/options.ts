/** What the calls of a session take and give. docs/reference.md describes each field. */
import type { FaultJson } from "../../../core/client/faults.js";
import type { BrightnessScale } from "../../../core/client/jig-client.js";
import type { JigStatus } from "../../../core/client/jig-status.js";
import { InputError } from "../../../core/errors.js";
import type { ErrorJson } from "../../../core/errors.js";
import type { PanelFlags } from "../chosen-panel.js";
import type { Plan, StepOf } from "../../plan/schema.js";
import type { RailName } from "../../../core/profile/edges.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { RunOptions } from "../run/runner.js";

/** Each may also be undefined. */
type Optional<Fields> = { [Name in keyof Fields]?: Fields[Name] | undefined };

export type SessionOptions = PanelFlags &
  SelectOptions &
  Optional<{
    /** Takes each run's reports, and a simulated jig's traces. */
    out: string;
    station: string;
    onNotification: (notification: Notification) => void;
  }>;

export type SelectOptions = Optional<{
  /** An id, a path, `auto`, or a profile. */
  panel: string | Profile;
  /** A file in any form, or bytes that are served as they are. */
  edid: string | Uint8Array;
  allowBadEdid: boolean;
}>;

export type DimOptions = Optional<{
  percent: number;
  scale: BrightnessScale;
  fadeMs: number;
  frequencyHz: number;
  dcr: boolean;
}>;

export type OnOptions = DimOptions &
  Optional<{
    allowUnchecked: boolean;
    /** With false, the panel stays on if this process dies. */
    leased: boolean;
    signal: AbortSignal;
  }>;

export type ServeEdidOptions = Omit<SelectOptions, "panel"> &
  Pick<StepOf<"edid">, "badChecksum" | "truncateAt" | "nackAt">;

export type SessionRunOptions = Omit<RunOptions, "profile" | "plan" | "edid" | "endsWithCommand"> &
  Optional<{ plan: string | Plan; gap: string }>;

/** As `status --json` prints it. */
export interface StatusJson extends Omit<JigStatus, "fault"> {
  fault: string;
  /** Its name. */
  circuit: string;
  latched?: FaultJson;
}

/** A rail is missing unless it is on, and has a monitor. */
export type Measurement = Partial<Record<RailName, { volts: number; amps: number; watts: number }>>;

export type Notification =
  | { method: "progress"; params: { share: number; cyclesDone: number } }
  | { method: "fault"; params: FaultJson }
  | { method: "error"; params: ErrorJson }
  | { method: "note"; params: { text: string } };

/** In plain JavaScript, `run("incoming")` would otherwise run the default plan, and pass. */
export function checkedOptions<Options>(method: string, options: Options): Options {
  if (typeof options === "object" && options !== null) return options;
  throw new InputError(`${method} takes its parameters by name, in one object`);
}
