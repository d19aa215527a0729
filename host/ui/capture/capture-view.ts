/** A dropped capture, as markup. */
import type { CaptureRecord } from "../../record/capture-record.js";
import { explanationOf } from "../../report/explanation.js";
import { remarksOf } from "../../report/facts.js";
import { gapKey } from "../../report/gap-key.js";
import { markup } from "../../report/markup.js";
import type { Content, Markup } from "../../report/markup.js";
import { checkTable } from "../../report/tables.js";
import { timingDiagram } from "../../report/timing-diagram.js";
import { findingList, linkedTo, spanOf } from "../breach-view.js";
import { pageText } from "../page-text.js";
import type { CaptureControls } from "../page/view.js";
import { reportLinks, verdictBanner } from "../verdict-view.js";
import { channelMapOf, ROLES } from "./channel-list.js";
import type { CaptureResult, DroppedCapture } from "./dropped-capture.js";
import type { Preview } from "./preview.js";

const ROLE_TEXT: Partial<Record<string, string>> = { shown: "Only show it", unused: "Not used" };
const STEP_TEXT: Record<CaptureResult["step"], string> = {
  unchecked: "Press Check to judge the capture with these choices.",
  previewing: "Reading the channels…",
  checking: "Checking the capture…",
  loading: "Loading the waveforms…",
  done: "",
};
const PREVIEW = { width: 256, height: 30 };

export function captureControls(key: number, capture: DroppedCapture): CaptureControls {
  const { channels, panel, result } = capture;
  return {
    key,
    panel: panel.key,
    roles: ROLES.map((role) => ({ role, words: ROLE_TEXT[role] ?? role })),
    channels: channels.listed.map(({ place, name, role }) => ({ place, name, role })),
    canCheck: result.step === "unchecked" || result.step === "done",
  };
}

export function previewsOf({ previews }: DroppedCapture): string[] {
  return (previews ?? []).map((preview) => previewFigure(preview).source);
}

export function captureRegions(capture: DroppedCapture | undefined): Record<string, Content> {
  const { step = "done", record, problem } = capture?.result ?? {};
  const unlisted = capture?.channels.unlisted ?? 0;
  const linked = (content: Content): Markup => linkedTo("capture", 0, content);
  return {
    "capture-files": capture?.upload.files.map(
      ({ name, bytes }) => markup`<li><b>${name}</b> <small>${sizeText(bytes)}</small></li>`,
    ),
    "capture-unlisted":
      unlisted > 0 &&
      `Channels that are not listed: ${unlisted}. The command line's check can use any channel.`,
    "capture-step": STEP_TEXT[step],
    "capture-problem": problem && pageText(problem),
    "capture-verdict":
      record &&
      linked([
        verdictBanner(record, reportLinks("capture", "capture"), true),
        findingList(explanationOf(record).findings, record.checks),
      ]),
    "capture-result": capture && record && linked(resultSections(record, capture)),
  };
}

function resultSections(record: CaptureRecord, capture: DroppedCapture): Content {
  const { checks, timing, profile } = record;
  const section = (title: string, content: Content): Markup =>
    markup`<section><h2>${title}</h2>${content}</section>`;
  const tableOf = (some: typeof checks): Markup =>
    checkTable(
      some,
      some.map((check) => spanOf(check, checks, timing)),
    );
  const [gaps, others] = [checks.filter(({ gap }) => gap), checks.filter(({ gap }) => !gap)];
  const remarks = remarksOf(record).map((remark) => markup`<li>${pageText(remark)}</li>`);
  const map = Object.entries(channelMapOf(capture.channels.listed))
    .filter(([, name]) => name !== "none")
    .map((pair) => pair.join("="));
  return [
    timing && section("Power sequence", timingDiagram(timing, checks, profile)),
    gaps.length > 0 && section("Gaps", [tableOf(gaps), gapKey(gaps)]),
    others.length > 0 && section("Other checks", tableOf(others)),
    section(
      "Notes",
      markup`<ul class="key">${remarks}<li>On the command line, these wires are <code>--map "${map.join()}"</code>.</li></ul>`,
    ),
  ];
}

/** The area between the least and the greatest values, with their range in words. */
function previewFigure(preview: Preview | undefined): Markup {
  const known = (preview ?? []).flatMap(([min, max], at) => (min <= max ? { min, max, at } : []));
  if (!preview || known.length === 0) return markup`<small>No values could be read.</small>`;
  const [least, most] = [
    Math.min(...known.map(({ min }) => min)),
    Math.max(...known.map(({ max }) => max)),
  ];
  const [bottom, top] = [Math.min(0, least), Math.max(0, most) || 1];
  const x = (at: number): string => ((PREVIEW.width * at) / preview.length).toFixed(1);
  const y = (value: number): string =>
    (1 + ((PREVIEW.height - 2) * (top - value)) / (top - bottom)).toFixed(1);
  const upper = known.map(({ max, at }) => `${x(at)},${y(max)} ${x(at + 1)},${y(max)}`);
  const lower = known.map(({ min, at }) => `${x(at + 1)},${y(min)} ${x(at)},${y(min)}`).reverse();
  const range = [...new Set([least, most].map((value) => Number(value.toPrecision(3))))].join(
    " to ",
  );
  return markup`<svg viewBox="0 0 ${PREVIEW.width} ${PREVIEW.height}" preserveAspectRatio="none" aria-hidden="true"><polygon points="${[...upper, ...lower].join(" ")}"/></svg><small>${range}</small>`;
}

function sizeText(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
