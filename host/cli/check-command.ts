import { parseChannelMap } from "../analysis/capture/channels/channel-map.js";
import { checkCapture } from "../analysis/capture/check-capture.js";
import { InputError } from "../../core/errors.js";
import { findProfile } from "../../core/profile/library.js";
import type { CaptureRecord } from "../record/capture-record.js";
import type { DdcTraffic } from "../record/ddc-traffic.js";
import type { Labels } from "../record/labels.js";
import { busText, TRANSFER_HEADINGS, transferRows } from "../report/ddc-text.js";
import { isReportIn, OutputFolder } from "../report/output-folder.js";
import { ExitCode } from "./exit-code.js";
import { print, setJsonResult } from "./print.js";
import { briefText, fullText, isBriefFor, VERBOSE_HINT } from "./result-text.js";
import { table } from "./table.js";

export interface CheckFlags extends Labels {
  panel: string;
  map?: string;
  json?: boolean;
  verbose?: boolean;
  out?: string;
}

const MOST_TRANSFERS = 24;

export async function checkCommand(paths: string[], flags: CheckFlags): Promise<ExitCode> {
  const { out, serial, station } = flags;
  const isBrief = isBriefFor(flags);
  const profile = findProfile(flags.panel);
  const map = parseChannelMap(flags.map ?? "");
  const path = paths.find((each) => out !== undefined && isReportIn(out, each));
  if (path !== undefined)
    throw new InputError(`--out ${out} would replace the capture, ${path}; choose another folder`);
  const folder = out === undefined ? undefined : new OutputFolder(out);
  try {
    const record = await checkCapture(paths, { profile, map, serial, station });
    if (flags.json) setJsonResult(record);
    else print(captureText(record, isBrief));
    const names = folder?.finish(record);
    if (names && !flags.json) print(`Wrote ${names.join(", ")} to ${out}`);
    if (isBrief) print(VERBOSE_HINT);
    return record.outcome === "pass" ? ExitCode.Pass : ExitCode.PanelFailed;
  } finally {
    folder?.discardDrafts();
  }
}

function captureText(record: CaptureRecord, isBrief: boolean): string {
  const { profile, capture, durationMs, ddcTraffic } = record;
  const resolution = capture.sampleMs > 0 ? `, to ${timeText(capture.sampleMs)}` : "";
  const channels = capture.channels.map(({ wire, name, kind }) => `${wire} = ${name} (${kind})`);
  return [
    `${profile.name}, from ${capture.file} (${capture.format}, ${timeText(durationMs)}${resolution})`,
    `${[...channels, ...(ddcTraffic ? [busText(ddcTraffic)] : [])].join(", ")}\n`,
    ...(ddcTraffic?.transfers.length && !isBrief ? [`${transfersText(ddcTraffic)}\n`] : []),
    (isBrief ? briefText : fullText)(record, extentOf(record)),
  ].join("\n");
}

function transfersText(traffic: DdcTraffic): string {
  const { rows, rest } = transferRows(traffic, MOST_TRANSFERS);
  return table([TRANSFER_HEADINGS, ...rows], [0, 3]) + (rest ? `\n${rest}` : "");
}

function extentOf({ capture, cycles }: CaptureRecord): string {
  const count = `${cycles.seen} ${cycles.seen === 1 ? "cycle" : "cycles"}`;
  return capture.channels.length > 0 ? count : "DDC alone";
}

function timeText(ms: number): string {
  const [figure, unit] = ms >= 1000 ? [ms / 1000, "s"] : ms >= 1 ? [ms, "ms"] : [ms * 1000, "µs"];
  return `${Number(figure.toPrecision(4))} ${unit}`;
}
