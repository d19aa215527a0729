/** The profile that the user names, or that the attached panel's ROM does, checked before any panel is powered. */
import { declaredCircuit } from "../../core/circuit/file.js";
import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";
import type { Circuit } from "../../core/circuit/schema.js";
import { identityText } from "../../core/edid/identity.js";
import { InputError, naming, PanelError } from "../../core/errors.js";
import { encodeProfile } from "../../core/client/encode-profile.js";
import { builtInProfiles, findProfile } from "../../core/profile/library.js";
import { isModelOf } from "../../core/profile/parse.js";
import type { Profile } from "../../core/profile/schema.js";
import { withClient } from "./jig.js";
import { closeJig, openJig } from "./open-jig.js";
import type { JigFlags } from "./open-jig.js";

export interface PanelFlags extends JigFlags {
  attach?: string | undefined;
}

export interface ChosenPanel {
  profile: Profile;
  /** The panel to put on a simulated jig. */
  attached: Profile;
}

export function isAuto(panel: string): boolean {
  return panel.trim().toLowerCase() === "auto";
}

export async function chosenPanel(
  panel: string | Profile,
  flags: PanelFlags,
): Promise<ChosenPanel> {
  const attached = attachedOf(flags);
  if (typeof panel === "string" && isAuto(panel)) {
    if (flags.fault === "wrong-panel")
      throw new InputError("no panel is wrong for --panel auto; choose another with --attach");
    const profile = identify(await readRom(flags, attached));
    return { profile, attached: attached ?? profile };
  }
  // A real jig may have stored its circuit, and then refuses the profile when it is loaded.
  const assumed = flags.port === undefined ? REFERENCE_CIRCUIT : undefined;
  const profile = usableProfile(panel, declaredCircuit(flags.circuit) ?? assumed);
  return { profile, attached: attached ?? profile };
}

/** A panel that the firmware or the circuit cannot serve is bad input too. */
export function usableProfile(panel: string | Profile, circuit: Circuit | undefined): Profile {
  const [name, profile] =
    typeof panel === "string" ? [panel, findProfile(panel)] : [panel.id, panel];
  naming(name, () => encodeProfile(profile, circuit));
  return profile;
}

export function attachedOf({ attach, port }: PanelFlags): Profile | undefined {
  if (attach !== undefined && port !== undefined)
    throw new InputError("--attach puts a panel on a simulated jig; leave out --port");
  return attach === undefined ? undefined : findProfile(attach);
}

/** On a connection of its own, so that a simulated jig is still new for the command itself. */
export async function readRom(
  flags: JigFlags,
  attached: Profile | undefined = builtInProfiles()[0],
): Promise<Uint8Array> {
  const jig = await openJig(flags, attached);
  try {
    return await withClient(jig, (client) => client.readPanelRom());
  } finally {
    await closeJig(jig);
  }
}

export function identify(rom: Uint8Array): Profile {
  const match = builtInProfiles().find(
    (profile) => profile.link.type === "lvds" && isModelOf(profile, rom),
  );
  if (match) return match;
  throw new PanelError(
    `the attached panel, ${identityText(rom)}, is none of the built-in ones; give --panel its profile`,
  );
}
