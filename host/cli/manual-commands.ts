/** Driving a jig by hand. Each command waits until the jig has done it, and prints the status. */
import { faultError, faultOf } from "../../core/client/faults.js";
import type { BrightnessScale } from "../../core/client/jig-client.js";
import { jigLifetimeOf, withAdviceFor } from "../../core/client/latch-advice.js";
import { InputError } from "../../core/errors.js";
import { chosenPanel } from "../jig/chosen-panel.js";
import type { PanelFlags } from "../jig/chosen-panel.js";
import { jigText, openJig } from "../jig/open-jig.js";
import type { Profile } from "../../core/profile/schema.js";
import type { StatusJson } from "../jig/session/options.js";
import { JigSession } from "../jig/session/session.js";
import { chosenEdid } from "./chosen-edid.js";
import type { EdidFlags } from "./chosen-edid.js";
import { print, setJsonResult } from "./print.js";
import { faultsText, statusText } from "./status-text.js";

export interface ManualFlags extends PanelFlags {
  panel?: string;
  json?: boolean;
}

export interface ChoiceFlags extends ManualFlags, EdidFlags {
  allowUnchecked?: boolean;
}

export interface DimFlags extends ManualFlags {
  scale: BrightnessScale;
  fade: number;
  frequency?: number;
  dcr?: "on" | "off";
}

type Action<T> = (session: JigSession, panel: Profile | undefined) => Promise<T>;

export function selectCommand(flags: ChoiceFlags): Promise<void> {
  if (flags.panel === undefined && flags.edid === undefined)
    throw new InputError("select needs --panel or --edid");
  if (flags.panel === undefined && flags.circuit !== undefined)
    throw new InputError("--circuit is stored with a profile; give --panel too");
  const edid = chosenEdid(flags);
  return act(flags, (session, panel) => session.select({ panel, edid }));
}

export function onCommand(flags: ChoiceFlags): Promise<void> {
  const edid = chosenEdid(flags);
  return act(flags, async (session, panel) => {
    if (panel ?? edid) await session.select({ panel, edid });
    return session.on({ allowUnchecked: flags.allowUnchecked, leased: false });
  });
}

export function offCommand(flags: ManualFlags & { clearFault?: boolean }): Promise<void> {
  return act(flags, (session) => session.off(flags));
}

export function dimCommand(percent: number | undefined, flags: DimFlags): Promise<void> {
  const { scale, fade: fadeMs, frequency: frequencyHz, dcr } = flags;
  if (percent === undefined && frequencyHz === undefined && dcr === undefined) {
    throw new InputError("dim needs a brightness in percent, --frequency or --dcr");
  }
  return act(flags, async (session, panel) => {
    if (panel) await checkHolds(session, panel.id);
    return session.dim({ percent, scale, fadeMs, frequencyHz, dcr: dcr && dcr === "on" });
  });
}

export function statusCommand(flags: ManualFlags): Promise<void> {
  return act(flags, (session) => session.status());
}

export async function faultsCommand(flags: ManualFlags): Promise<void> {
  const faults = await inSession(flags, (session) => session.faults());
  if (flags.json) setJsonResult(faults);
  else print(faultsText(faults));
}

async function checkHolds(session: JigSession, id: string): Promise<void> {
  const { profileId = "no profile" } = await session.status();
  if (profileId !== id)
    throw new InputError(`the jig holds ${profileId}, not ${id}; change that with select or on`);
}

/** After a fault too, the status is printed. */
function act(flags: ManualFlags, action: Action<StatusJson>): Promise<void> {
  return inSession(flags, async (session, panel) => {
    const status = await action(session, panel).catch((error: unknown) => {
      if (!faultOf(error)) throw error;
      return session.status();
    });
    const { jig, latched } = session;
    const ending = jig.kind === "port" ? "" : ", which ends with this command";
    if (flags.json) setJsonResult(status);
    else print(statusText(status, jigText(jig) + ending));
    if (latched) throw withAdviceFor(jigLifetimeOf(jig.kind, true), faultError(latched));
  });
}

async function inSession<T>(flags: ManualFlags, action: Action<T>): Promise<T> {
  if (flags.attach !== undefined && flags.panel === undefined)
    throw new InputError("--attach needs --panel");
  const chosen = flags.panel === undefined ? undefined : await chosenPanel(flags.panel, flags);
  const jig = await openJig(flags, chosen?.attached);
  // A real jig keeps its stored profile, unless the command selects another.
  const session = new JigSession(
    jig,
    jig.kind === "port" ? {} : { profile: chosen?.profile, endsWithCommand: true },
  );
  return action(session, chosen?.profile).finally(() => session.release());
}
