import { jdunpack } from "jacdac-ts";
import {
  PanelbenchCmd as Cmd,
  PanelbenchCmdPack as CmdPack,
  PanelbenchResult as Result,
} from "../generated/service.js";
import { ENTRY_BYTES } from "./log-entries.js";
import { refusalError } from "./refusals.js";
import type { ServiceLink } from "./service-link.js";

export interface LogPart<Entry> {
  entries: Entry[];
  /** How many were overwritten before they could be read. */
  lost: number;
  /** The log is shorter than it was, so whoever keeps it has started again. */
  restarted: boolean;
}

type LogCommand = "ReadLog" | "ReadDdcLog" | "ReadRecording";

/** More than any of the logs holds. One that fills as fast as it is read would never be empty. */
const MOST_AT_ONCE = 5000;

export async function readPage(
  link: ServiceLink,
  name: LogCommand | "ReadFaults" | "MarkRecording",
  fields: number[],
): Promise<{ first: number; bytes: Buffer }> {
  const reply = await link.command(Cmd[name], CmdPack[name], fields);
  const [, result, first, bytes = []] = jdunpack<[number, Result, number, Uint8Array?]>(
    reply,
    CmdPack[`${name}Report`],
  );
  if (result !== Result.Ok) throw refusalError(result);
  return { first, bytes: Buffer.from(bytes) };
}

/** Reads one of the jig's logs, each time from where it left off. */
export class LogReader<Entry> {
  next = 0;

  constructor(
    private readonly link: ServiceLink,
    private readonly name: LogCommand,
    private readonly decode: (entry: Buffer) => Entry,
  ) {}

  /** A full log takes seconds, so `betweenPages` gets its turns. */
  async read(betweenPages: () => Promise<void>): Promise<LogPart<Entry>> {
    const part: LogPart<Entry> = { entries: [], lost: 0, restarted: false };
    while (part.entries.length < MOST_AT_ONCE) {
      const { first, bytes } = await readPage(this.link, this.name, [this.next]);
      part.lost += Math.max(0, first - this.next);
      part.restarted ||= first < this.next;
      this.next = first + bytes.length / ENTRY_BYTES;
      if (bytes.length === 0) break;
      await betweenPages();
      for (let at = 0; at < bytes.length; at += ENTRY_BYTES)
        part.entries.push(this.decode(bytes.subarray(at, at + ENTRY_BYTES)));
    }
    return part;
  }
}
