/** What the readers give a sink, before anything is judged. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CaptureSet } from "../../../../host/analysis/capture/capture-set.js";
import { channelNamed } from "../../../../host/analysis/capture/channels/channel-map.js";
import { scratchFolder } from "../../../scratch.js";

/** From contents by file name. */
export function saved(files) {
  const folder = scratchFolder();
  return Object.entries(files).map(([name, content]) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  });
}

/** Rows of [ms, ...values] of the channels that `--map` would call `wanted`, or else of all. */
export function readFiles(files, wanted = undefined, rowsToSkip = undefined) {
  return CaptureSet.use(saved(files), async (set) => {
    const channels = wanted?.map((name) => channelNamed(set.channels, "VDD", name)) ?? set.channels;
    const rows = [];
    const notes = await set.read(channels, {
      tick: (timeNs) => rows.push([timeNs / 1e6, ...channels.map(() => null)]),
      value: (slot, value) => (rows.at(-1)[slot + 1] = value),
      rowsToSkip,
    });
    return { names: channels.map(({ name }) => name), rows, notes };
  });
}

export function read(content, ...rest) {
  return readFiles({ "capture.csv": content }, ...rest);
}
