/** The files of one acquisition. Most are one file, but some oscilloscopes save one for each channel. */
import { basename } from "node:path";
import { InputError, named } from "../../../core/errors.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import { CaptureFile } from "./readers/capture-file.js";
import type { Capture, Channel, Pass, SampleSink } from "./capture.js";
import { namedByFile } from "./channels/file-names.js";
import { limitChannels, limitFiles } from "./limits.js";
import { headerConflict, spanConflict } from "./one-acquisition.js";
import { openCapture } from "./readers/open-capture.js";
import { joinByTime } from "./feed/time-join.js";

export interface CapturePart {
  path: string;
  /** Without the folder. */
  name: string;
  bytes: number;
  capture: Capture;
}

/** When a part's samples begin and end. */
export interface PartSpan {
  part: CapturePart;
  startNs: number;
  endNs: number;
}

/** Its message already begins with the files at fault. */
class PartError extends InputError {}

export class CaptureSet {
  /** Through the files in order. */
  readonly channels: Channel[];

  /** Opens the files for the time of `use`. An error of input names the file or files. */
  static async use<T>(paths: readonly string[], use: (set: CaptureSet) => Promise<T>): Promise<T> {
    limitFiles(paths.length);
    const files: CaptureFile[] = [];
    try {
      const parts = [];
      for (const path of paths) parts.push(await openPart(path, paths, files));
      return await use(new CaptureSet(parts));
    } catch (error) {
      throw namesPart(error, paths) ? error : named(paths.join(", "), error);
    } finally {
      for (const file of files) file.close();
    }
  }

  constructor(readonly parts: readonly CapturePart[]) {
    this.channels = parts.flatMap(({ capture }) => capture.channels);
    limitChannels(this.channels.length);
    for (const [one, other] of pairsOf(parts))
      refusePair(one, other, headerConflict(one.capture, other.capture));
  }

  /** Goes through the files that hold these channels, joined by time. Returns the readers' notes. */
  async read(channels: readonly Channel[], sink: SampleSink): Promise<string[]> {
    const [first, second] = this.parts;
    if (first && !second) return first.capture.read(channels, sink);
    const files = this.parts.flatMap((part) => {
      const { path, capture } = part;
      const slots = channels.flatMap((each, slot) => (capture.channels.includes(each) ? slot : []));
      const own = slots.map((slot) => channels[slot] as Channel);
      const pass = (queue: SampleSink): Pass => capture.pass(own, queue);
      const blame = (error: unknown): unknown => blamed(path, error);
      return own.length > 0 ? { part, slots, offsetNs: this.offsetNsOf(part), pass, blame } : [];
    });
    const notesOf = ({ name }: CapturePart, notes: string[] = []): string[] =>
      notes.map((note) => `${name}: ${note}`);

    const [only] = files;
    // Without the join, the reader can skip rows at the sink's wish.
    if (only && files.length === 1 && only.offsetNs === 0) {
      try {
        return notesOf(only.part, await only.part.capture.read(channels, sink));
      } catch (error) {
        throw only.blame(error);
      }
    }
    const notes = await joinByTime(files, sink);
    const formats = new Set(files.map(({ part }) => part.capture.format));
    return [
      ...files.flatMap(({ part }, at) => notesOf(part, notes[at])),
      ...(formats.size > 1
        ? ["The files differ in format. Their times 0 were taken for one instant."]
        : []),
    ];
  }

  /** Refuses files that are plainly not of one acquisition. Only files that are in use have a span. */
  refuseUnrelated(spans: readonly PartSpan[]): void {
    const withCaptures = spans.map((span) => ({ ...span, capture: span.part.capture }));
    for (const [one, other] of pairsOf(withCaptures))
      refusePair(one.part, other.part, spanConflict(one, other));
  }

  /** Files that have dates for times each count from their own first row. */
  private offsetNsOf({ capture: { zero } }: CapturePart): number {
    const first = this.parts[0]?.capture.zero;
    if (!zero || !first) return 0;
    return Math.round((zero.wholeMs - first.wholeMs) * NS_PER_MS + zero.restNs - first.restNs);
  }
}

/** Adds the file to `opened`, even if it then proves to be no capture. */
async function openPart(
  path: string,
  paths: readonly string[],
  opened: CaptureFile[],
): Promise<CapturePart> {
  try {
    const file = new CaptureFile(path);
    const at = opened.push(file) - 1;
    const twin = opened.findIndex((other) => other === file || other.equals(file));
    if (twin < at) {
      const cause = paths[twin] === path ? "is given twice" : `is the same as ${paths[twin]}`;
      throw new InputError(`${cause}; give each file of the capture once`);
    }
    const capture = await openCapture(file);
    const channels = namedByFile(capture.channels, path, paths).map((channel) =>
      channel.signal === undefined ? channel : { ...channel, signal: `${at} ${channel.signal}` },
    );
    return { path, name: basename(path), bytes: file.bytes, capture: { ...capture, channels } };
  } catch (error) {
    throw blamed(path, error);
  }
}

function blamed(path: string, error: unknown): unknown {
  return error instanceof InputError ? new PartError(`${path}: ${error.message}`) : error;
}

function namesPart(error: unknown, paths: readonly string[]): boolean {
  if (error instanceof PartError) return true;
  const message = error instanceof InputError && paths.length > 1 ? error.message : "";
  return paths.some((path) => message.startsWith(`${basename(path)} `));
}

function refusePair(one: CapturePart, other: CapturePart, cause: string | undefined): void {
  if (cause === undefined) return;
  throw new PartError(
    `${one.path} and ${other.path} are not of one acquisition: ${cause}; check each capture by itself`,
  );
}

function pairsOf<T>(all: readonly T[]): [T, T][] {
  return all.flatMap((one, at) => all.slice(at + 1).map((other): [T, T] => [one, other]));
}
