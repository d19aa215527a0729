/** The panel and the EDID that a session has selected, and what it must undo on the jig. */
import type { JigClient } from "../../../core/client/jig-client.js";
import { InputError } from "../../../core/errors.js";
import { findEdidInFile } from "../../../core/edid/file.js";
import { pwmHzOf } from "../../../core/client/encode-profile.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { DimOptions, SelectOptions } from "./options.js";

export interface PanelChoice {
  /** Without one, a real jig uses the profile that it has stored. */
  profile?: Profile | undefined;
  /** Without one, the profile's is served. */
  edid?: Uint8Array | undefined;
}

export function edidOfOptions({ edid, allowBadEdid }: SelectOptions): Uint8Array | undefined {
  if (typeof edid !== "string") return edid;
  return findEdidInFile(edid, { allowBad: allowBadEdid, allowBadBy: "allowBadEdid" }).bytes;
}

export class Selection {
  choice: PanelChoice;
  /** `serveEdid`, `setDdc` or `hotPlug` has departed from what the jig has stored. */
  isDdcChanged = false;
  /** Only a profile says what the usual frequency is. */
  private hasChangedFrequency = false;
  /** `restore` knew no profile, so the next one that is stored brings its usual backlight. */
  private owesBacklight = false;
  /** `restore` could not put back a real jig's own profile, or its frequency. */
  private mustSelect = false;

  constructor(private readonly first: PanelChoice) {
    this.choice = first;
  }

  needProfile(): Profile {
    if (this.choice.profile) return this.choice.profile;
    throw new InputError("no panel has been selected; select one first");
  }

  checkMayPower(): void {
    if (this.mustSelect)
      throw new InputError("the jig holds an earlier panel's settings; select a panel first");
  }

  async store(client: JigClient, choice: PanelChoice): Promise<void> {
    const { profile } = choice;
    if (profile) await client.loadProfile(profile);
    // The jig has this profile now, even if it goes on to refuse the EDID.
    this.choice = { profile };
    if (profile && this.owesBacklight)
      await this.setBacklight(client, {
        percent: 100,
        frequencyHz: pwmHzOf(profile)?.[2],
        dcr: false,
      });
    if (profile) this.owesBacklight = this.mustSelect = false;
    await storeEdid(client, choice);
    [this.choice, this.isDdcChanged] = [choice, false];
  }

  /**
   * Loads the profile first, because the jig may have restarted, or hold another under the same id.
   * Loading the one that it has changes nothing.
   */
  async setBacklight(client: JigClient, options: DimOptions): Promise<void> {
    const { percent, scale = "linear", fadeMs = 0, frequencyHz, dcr } = options;
    this.hasChangedFrequency ||= frequencyHz !== undefined;
    if (this.choice.profile) await client.loadProfile(this.choice.profile);
    if (frequencyHz !== undefined) await client.setFrequency(frequencyHz);
    if (percent !== undefined) await client.setBrightness(percent, { scale, fadeMs });
    if (dcr !== undefined) await client.setDcr(dcr);
  }

  async restoreDdc(client: JigClient): Promise<void> {
    if (this.isDdcChanged) await storeEdid(client, this.choice);
    this.isDdcChanged = false;
  }

  /** Goes back to the first choice, with the usual backlight. The panel must be off. */
  async restore(client: JigClient): Promise<void> {
    const hasProfile = (await client.status()).profileId !== undefined;
    const hasChanged = this.choice.profile !== undefined || this.hasChangedFrequency;
    this.mustSelect = hasProfile && (this.mustSelect || hasChanged);
    this.owesBacklight = true;
    await this.store(client, this.first);
    if (hasProfile && !this.first.profile)
      await this.setBacklight(client, { percent: 100, dcr: false });
  }
}

/** The profile must be loaded. Without a companion, only an EDID that was asked for is refused. */
async function storeEdid(client: JigClient, { profile, edid }: PanelChoice): Promise<void> {
  if (!edid && !(profile && (await client.status()).hasCompanion)) return;
  // A panel without an EDID must not have the last one's served for it.
  const hasEdid = (edid ?? profile?.edid) !== undefined;
  if (hasEdid) await client.serveEdid(edid);
  await client.setDdc(hasEdid);
}
