import { readValid } from "../../core/errors.js";
import { attachedOf, chosenPanel } from "../jig/chosen-panel.js";
import type { PanelFlags } from "../jig/chosen-panel.js";
import { openJig } from "../jig/open-jig.js";
import { builtInPlanNames, DEFAULT_PLAN, findPlan } from "../plan/library.js";
import { builtInProfiles } from "../../core/profile/library.js";
import { checkFolderIsWritable } from "../report/output-folder.js";
import { JigConnection } from "./jig-connection.js";
import type { OpenJig } from "./jig-connection.js";
import { PageBackend } from "./page-backend.js";
import { PlanRuns } from "./plan-runs.js";
import { ProfileCatalog } from "./profile-catalog.js";
import type { Choice } from "./profile-catalog.js";

export interface PageFlags extends PanelFlags {
  panel?: string;
  /** Offered before the built-in ones. */
  plan?: string[];
  station?: string;
  out?: string;
}

/** Reads all that the flags name. No jig is open yet. Without `realTime`, a simulated one runs flat out. */
export async function createPageBackend(flags: PageFlags, realTime = true): Promise<PageBackend> {
  const isReal = flags.port !== undefined;
  const attached = attachedOf(flags);
  // A file that is still being written must not keep the others from use, unless it was asked for.
  const skipped: string[] = [];
  const skip = (problem: string): void => void skipped.push(problem);
  const own = [...new Set(flags.plan)];
  const builtIn = [...new Set([DEFAULT_PLAN, ...builtInPlanNames()])].filter(
    (name) => !own.includes(name),
  );
  const plans = [...own.map(findPlan), ...readValid(builtIn, findPlan, skip)];
  if (flags.out !== undefined) checkFolderIsWritable(flags.out);

  const catalog = new ProfileCatalog(builtInProfiles(skip));
  const named = flags.panel === undefined ? undefined : await chosenPanel(flags.panel, flags);
  const choice = named ? catalog.add(named.profile) : isReal ? undefined : catalog.entries[0];
  const recall = (id: string): Choice | undefined =>
    catalog.entries.findLast(({ profile }) => profile.id === id);
  const open: OpenJig = async (profile, fault) => {
    const jig = await openJig({ ...flags, fault }, attached ?? profile);
    if (jig.kind !== "port" && realTime) jig.keepRealTime();
    return jig;
  };
  const connection = new JigConnection(isReal, open, choice, recall);
  return new PageBackend(
    connection,
    catalog,
    plans,
    new PlanRuns(flags.out),
    flags.station,
    skipped,
  );
}
