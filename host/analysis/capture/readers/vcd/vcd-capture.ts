import type { CaptureFile } from "../capture-file.js";
import type { CaptureSource } from "../../capture.js";
import { cutLineNote, TextBlocks } from "../text-blocks.js";
import { VcdBody } from "./vcd-body.js";
import { readVcdHeader } from "./vcd-header.js";
import type { VcdChannel } from "./vcd-header.js";

export function openVcd(file: CaptureFile, head: TextBlocks): CaptureSource {
  const header = readVcdHeader(head);
  return {
    format: "VCD",
    channels: header.channels,
    timebase: header.timebase,
    *pass(channels, sink) {
      const blocks = new TextBlocks(file);
      const body = new VcdBody(header, channels as readonly VcdChannel[], blocks, sink);
      const notes: string[] = [];
      for (let at = header.bodyAt; blocks.next(); at = 0) {
        const { line } = body;
        if (!blocks.isUnended) body.read(at);
        else if (!body.readUnended(at)) notes.push(cutLineNote(line));
        yield;
      }
      body.finish();
      return notes;
    },
  };
}
