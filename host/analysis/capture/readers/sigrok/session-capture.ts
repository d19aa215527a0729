/** A sigrok session (.sr): a zip of `metadata`, chunks of logic samples, and chunks of floats. */
import { InputError } from "../../../../../core/errors.js";
import type { CaptureFile } from "../capture-file.js";
import type { CaptureSource, Channel } from "../../capture.js";
import { limitChannels, MAX_BYTES, MAX_GB, MAX_TEXT_KB } from "../../limits.js";
import { MAX_TIME_NS, TIME_LIMIT_TEXT } from "../../limits.js";
import { samplePeriodNs } from "../units.js";
import { SampleStream } from "./sample-stream.js";
import { playSamples } from "./session-samples.js";
import { readDirectory } from "./zip-archive.js";
import type { Member } from "./zip-archive.js";
import { expand } from "./zip-members.js";

interface SessionChannel extends Channel {
  /** From 1, through the logic channels and on through the analogue ones. */
  number: number;
}

const FLOAT_BYTES = 4;
const MAX_UNIT_BYTES = 128;

export async function openSession(file: CaptureFile): Promise<CaptureSource> {
  const members = readDirectory(file);
  if (
    members.reduce((sum, { bytes, packedBytes }) => sum + Math.max(bytes, packedBytes), 0) >
    MAX_BYTES
  )
    throw new InputError(`expands to more than the limit of ${MAX_GB} GB; export it as VCD`);
  const metadata = await readMetadata(file, members);
  const sampleNs = samplePeriodNs(metadata.get("samplerate") ?? "");
  if (sampleNs === undefined)
    throw new InputError("states no sample rate, so its times are unknown; save it with one");
  const unitBytes = Number(metadata.get("unitsize"));

  const channels = [...metadata].flatMap(([key, name]): SessionChannel[] => {
    const [, type, number] = /^(probe|analog)([1-9]\d*)$/.exec(key) ?? [];
    const kind = type === "probe" ? "digital" : "analogue";
    return type ? [{ name, kind, number: Number(number) }] : [];
  });
  limitChannels(channels.length);

  return {
    format: "sigrok session",
    channels,
    timebase: { kind: "stated", sampleNs },
    async *pass(chosen, sink) {
      const lengths = new Set<number>();
      const streamOf = (base: string, sampleBytes: number): SampleStream => {
        const chunks = chunksOf(members, base);
        const count = Math.floor(chunks.reduce((sum, { bytes }) => sum + bytes, 0) / sampleBytes);
        if (count * sampleNs > MAX_TIME_NS) throw new InputError(`its end ${TIME_LIMIT_TEXT}`);
        lengths.add(count);
        return new SampleStream(file, chunks, sampleBytes);
      };
      const slots = (chosen as readonly SessionChannel[]).map((each, slot) => ({ ...each, slot }));
      const bits = slots
        .filter(({ kind }) => kind === "digital")
        .map(({ slot, number }) => ({ slot, bit: number - 1 }));
      const fits = Number.isInteger(unitBytes) && unitBytes <= MAX_UNIT_BYTES;
      if (bits.some(({ bit }) => !fits || bit >= 8 * unitBytes))
        throw new InputError("its metadata has no unitsize that holds its channels; save it again");
      const logicName = metadata.get("capturefile") ?? "logic-1";
      const logic = bits.length > 0 ? { stream: streamOf(logicName, unitBytes), bits } : undefined;
      const analogue = slots
        .filter(({ kind }) => kind === "analogue")
        .map(({ slot, number }) => ({ slot, stream: streamOf(`analog-1-${number}`, FLOAT_BYTES) }));
      yield* playSamples({ logic, analogue, sampleNs }, sink);
      return lengths.size > 1
        ? ["Its channels differ in length, so it ends with the shortest."]
        : [];
    },
  };
}

/** The keys of the first device. */
async function readMetadata(file: CaptureFile, members: Member[]): Promise<Map<string, string>> {
  const member = members.find(({ name }) => name === "metadata");
  if (!member) {
    throw new InputError(
      "is a zip archive, but not a sigrok session; export a workbook or a Saleae capture as CSV",
    );
  }
  if (member.bytes > MAX_TEXT_KB * 1024)
    throw new InputError(`its metadata is larger than the limit of ${MAX_TEXT_KB} KB`);
  const pieces = [];
  for await (const piece of expand(file, [member])) pieces.push(piece);
  const keys = new Map<string, string>();
  let section = "";
  for (const line of Buffer.concat(pieces).toString().split("\n")) {
    const at = line.indexOf("=");
    if (line.startsWith("[")) section = line.trim();
    else if (section === "[device 1]" && at > 0)
      keys.set(line.slice(0, at).trim(), line.slice(at + 1).trim());
  }
  return keys;
}

/** In order. The first version of the format has one member, with no number. */
function chunksOf(members: readonly Member[], base: string): Member[] {
  const byName = new Map(members.map((member) => [member.name, member]));
  const whole = byName.get(base);
  if (whole) return [whole];
  const count = members.filter(({ name }) => name.startsWith(`${base}-`)).length;
  return Array.from({ length: Math.max(1, count) }, (_, at) => {
    const chunk = byName.get(`${base}-${at + 1}`);
    if (!chunk) throw new InputError(`lacks its samples ${base}-${at + 1}; save it again`);
    return chunk;
  });
}
