/** What the debug console shows of the firmware: its log, and its events. */
import type { DebugPort } from "../../../sim/vm/debug-port.js";
import { decodeEvent, eventLine, eventText } from "../../../core/client/log-entries.js";
import type { ProgramImage } from "../../../core/image/devicescript/load-adapter.js";

export type Print = (text: string, category?: "stdout" | "stderr" | "console") => void;

/** The runtime marks each kind of `console` call, and its own warnings and errors. The rest is its chatter. */
const CATEGORIES = {
  ">": "stdout",
  "?": "stdout",
  "#": "stdout",
  "*": "stderr",
  "!": "stderr",
} as const;
const MARKED = /^([>?#*!]) (.*)$/s;
const START_AND_STOP = /^\* (start: |stop program$|DeviceScript Simulator )/;
const STACK_LINE = /\bat (\w*)_F(\d+) \(pc:(\d+)\)/;

export function printFirmwareOutput(port: DebugPort, image: ProgramImage, print: Print): void {
  port.onLog = (line) => {
    const [, mark, text = ""] = MARKED.exec(line) ?? [];
    if (!mark || START_AND_STOP.test(line)) return;
    print(withPlace(text, image), CATEGORIES[mark as keyof typeof CATEGORIES]);
  };
  port.onEvent = (entry) => {
    const event = decodeEvent(entry);
    print(eventLine(event.uptimeMs, eventText(event)), "stdout");
  };
}

/** A stack trace names each function by its number, and counts from its start to just past the call. */
function withPlace(text: string, { functions, srcmap }: ProgramImage): string {
  return text.replace(STACK_LINE, (whole, name: string, index: string, pc: string) => {
    const fn = functions[Number(index)];
    const at =
      fn && srcmap.resolvePos(srcmap.resolvePc(fn.imgOffset + Math.max(0, Number(pc) - 1))[0]);
    return at ? `at ${name} (${at.src.path}:${at.line}:${at.col})` : whole;
  });
}
