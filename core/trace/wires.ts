/** The connector's wires, as a profile has them. */
import { LINES } from "../profile/edges.js";
import type { Level } from "../profile/edges.js";
import type { Profile } from "../profile/schema.js";
import type { ConnectorWire } from "./trace.js";

/** In the order in which they come up. Without a profile, these are all that the jig switches. */
export function wiresInOrder(profile: Profile | undefined): ConnectorWire[] {
  return (profile?.sequence.order ?? LINES).flatMap((line): ConnectorWire[] =>
    line === "VDD" && profile?.link.type === "edp" ? [line, "HPD"] : [line],
  );
}

export function wireOfLevel(level: Level): ConnectorWire {
  return level.split(">")[0] as ConnectorWire;
}
