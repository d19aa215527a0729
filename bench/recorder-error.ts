import { EdgeFinder } from "../host/checker/edge-finder.js";
import type { LevelChange } from "../host/checker/edge-finder.js";
import type { JigClient } from "../core/client/jig-client.js";
import { withClient } from "../host/jig/jig.js";
import type { RailName } from "../core/profile/edges.js";
import type { Profile } from "../core/profile/schema.js";
import { restMsOf } from "../core/profile/rest.js";
import { RecordingDecoder } from "../core/trace/recording.js";
import { NS_PER_US } from "../core/trace/trace.js";
import { settledVoltsOf } from "../sim/parts/jig-model.js";
import type { VirtualJig } from "../sim/virtual-jig.js";

export interface RecorderError {
  compared: number;
  /** The worst of the lines' edges, and of the rails' crossings of 10 % and 90 %. */
  edgeUs: number;
  rampUs: number;
}

export async function lightAndDim(client: JigClient, { dcr }: Profile): Promise<void> {
  await client.setPower(true);
  await client.settle();
  await client.setBrightness(20, { fadeMs: 200 });
  await client.setDcr(dcr !== undefined);
  await client.settle();
  await client.setPower(false);
  await client.settle();
}

/**
 * Holds the companion's recording against the true wires of a jig that has not been driven yet. The
 * two clocks are laid together at the first edge of VIDEO, and the crystal's error is taken off. Throws unless both have the same edges.
 */
export async function recorderError(
  jig: VirtualJig,
  profile: Profile,
  script = (client: JigClient): Promise<void> => lightAndDim(client, profile),
): Promise<RecorderError> {
  const finderInto = (edges: LevelChange[], volts: Record<RailName, number>): EdgeFinder =>
    new EdgeFinder(profile, volts, (change) => change.initial || edges.push(change));
  const [truth, recorded]: [LevelChange[], LevelChange[]] = [[], []];
  const onWires = finderInto(truth, settledVoltsOf(jig.model));
  jig.wires.traceConnector(onWires);

  const decoder = new RecordingDecoder(jig.circuit);
  const changes = await withClient(jig, async (client) => {
    const batch = async (restart: boolean): Promise<ReturnType<typeof decoder.decode>> => {
      await client.markRecording({ restart });
      return decoder.decode((await client.readRecording()).entries);
    };
    await client.loadProfile(profile);
    const atRest = await batch(true);
    await script(client);
    await client.wait(restMsOf(profile));
    return [...atRest, ...(await batch(false))];
  });
  onWires.finish(jig.clock.nanos);
  const inRecording = finderInto(recorded, { VDD: 0, VLED: 0, ...decoder.settledVolts });
  for (const { timeNs, wire, value } of changes) inRecording.change(timeNs, wire, value);
  inRecording.finish(decoder.endNs);

  const rate = jig.companion?.parts.crystal.rate ?? 1;
  const timesOf = (edges: LevelChange[], level: string): number[] =>
    edges
      .filter((edge) => edge.level === level)
      .map(({ timeNs }) => (edges === recorded ? timeNs / rate : timeNs));
  const offsetNs = (timesOf(truth, "VIDEO")[0] ?? NaN) - (timesOf(recorded, "VIDEO")[0] ?? NaN);
  const error = { compared: truth.length, edgeUs: 0, rampUs: 0 };
  for (const level of new Set([...truth, ...recorded].map((edge) => edge.level))) {
    const [real, seen] = [timesOf(truth, level), timesOf(recorded, level)];
    if (real.length !== seen.length)
      throw new Error(`${level} has ${real.length} edges, but ${seen.length} were recorded`);
    const kind = level.includes(">") ? "rampUs" : "edgeUs";
    const offUs = real.map(
      (timeNs, at) => Math.abs((seen[at] ?? NaN) + offsetNs - timeNs) / NS_PER_US,
    );
    error[kind] = Math.max(error[kind], ...offUs);
  }
  return error;
}
