/** What the jig checked before each power-up, by its own log, and what it could not. */
import { Tally } from "../../checker/check.js";
import type { Check } from "../../checker/check.js";
import type { JigStatus } from "../../../core/client/jig-status.js";
import type { JigEvent } from "../../../core/client/log-entries.js";
import {
  PanelbenchEdge as Edge,
  PanelbenchFault as Fault,
  PanelbenchLogKind as LogKind,
} from "../../../core/generated/service.js";
import { LINES } from "../../../core/profile/edges.js";
import { railsOf, ratingOf } from "../../../core/profile/rating.js";
import type { Profile } from "../../../core/profile/schema.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";

export class PreflightTracker {
  private readonly supplies: Map<string | undefined, Tally>;
  private readonly identity: Tally;
  private powerUps = 0;
  private identified = false;
  private poweredUnidentified = false;

  constructor(private readonly profile: Profile) {
    const supply = (rail: string, { min, max }: { min: number; max: number }): [string, Tally] => [
      rail,
      new Tally({ name: `${rail} supply before power`, severity: "limit", unit: "V", min, max }),
    ];
    this.supplies = new Map(railsOf(profile).map((rail) => supply(rail, ratingOf(profile, rail))));
    const name =
      profile.link.type === "edp" ? "an LVDS panel attached instead" : "another panel attached";
    this.identity = new Tally({ name, severity: "limit", unit: "times", max: 0 });
  }

  see({ kind, subject, value, uptimeMs }: JigEvent): void {
    const place = { cycle: this.powerUps + 1, timeNs: uptimeMs * NS_PER_MS };
    if (kind === LogKind.SupplyChecked) this.supplies.get(LINES[subject])?.add(value / 1000, place);
    if (kind === LogKind.PanelChecked) this.identity.add(0, place);
    this.identified ||= kind === LogKind.PanelChecked;
    if (kind === LogKind.Switched && (subject as Edge) === Edge.VddOn) {
      this.powerUps++;
      this.poweredUnidentified ||= !this.identified;
      this.identified = false;
    }
    if (kind === LogKind.Fault && (subject as Fault) === Fault.WrongPanel)
      this.identity.add(1, place);
  }

  checks(): Check[] {
    return [...this.supplies.values(), this.identity].map((tally) => tally.result());
  }

  /** Each safeguard that this jig could not give this panel, with the reason. */
  unchecked({ monitors, hasIsolator, hasCompanion }: JigStatus): string[] {
    const reasons = railsOf(this.profile)
      .filter((rail) => !monitors.includes(rail))
      .map((rail) => `the ${rail} supply, and the current drawn from it: no INA226 is fitted`);
    if (!hasIsolator) reasons.push("which panel is attached: no isolator is fitted");
    else if (this.profile.link.type === "edp")
      reasons.push("which eDP panel is attached: its EDID is not on the DDC wires");
    else if (!this.profile.edid)
      reasons.push("which panel is attached: the profile has no EDID to compare with");
    else if (this.poweredUnidentified)
      reasons.push("which panel is attached: no valid EDID ROM was read");
    if (!hasCompanion) reasons.push("that the controller keeps running: no companion is fitted");
    return reasons;
  }
}
