import { InputError, naming } from "../../core/errors.js";
import { isSameFile, writeWholeFile } from "../../core/files/write-file.js";
import { findProfile } from "../../core/profile/library.js";
import { needEdidOf } from "../../core/profile/parse.js";
import type { Profile } from "../../core/profile/schema.js";
import { refuseMistakes, warningsOf } from "../../core/profile/find-mistakes.js";
import { allowedText, measuredText, VERDICT_TEXT } from "../report/check-text.js";
import { deviceTreeOf } from "../analysis/video/device-tree.js";
import { modesOfEdid, unjudgedPartsOf } from "../analysis/video/edid-modes.js";
import type { JudgedMode } from "../analysis/video/export-modes.js";
import { judgeMode, worstOutcome } from "../analysis/video/judge.js";
import type { ModeOutcome } from "../analysis/video/judge.js";
import type { VideoCheck } from "../analysis/video/mode-checks.js";
import type { NamedMode } from "../analysis/video/mode.js";
import { modelineOf, modelinesOf } from "../analysis/video/write-modeline.js";
import { edidFrom } from "./chosen-edid.js";
import { ExitCode } from "./exit-code.js";
import { modesOfFlag } from "./modeline-flag.js";
import { print, printError, printSource, setJsonResult } from "./print.js";
import { table } from "./table.js";

export interface TimingFlags {
  panel: string;
  edid?: string;
  modeline?: string;
  output?: string;
  json?: boolean;
}

export interface ExportFlags {
  format: "modeline" | "dts";
  out?: string;
}

const OUTCOME_TEXT: Record<ModeOutcome, string> = {
  pass: "PASS",
  fail: "FAIL",
  "not-judged": "NOT JUDGED",
};

export function timingCommand(flags: TimingFlags): ExitCode {
  const profile = findProfile(flags.panel);
  const { offered, unjudged, notes = [] } = offerOf(profile, flags);
  const modes = offered.map((named) => ({ ...named, ...judgeMode(profile, named.mode) }));
  const outcome = worstOutcome(modes);
  // A limit that no mode can meet is the profile's fault, and not the mode's.
  if (outcome === "fail") naming(flags.panel, () => refuseMistakes(profile, "timing"));
  warningsOf(profile).forEach(printError);
  if (flags.json) {
    setJsonResult({ panel: profile.id, outcome, modes, unjudged, notes });
  } else {
    const passed = modes.filter((mode) => mode.outcome === "pass").length;
    const isPartial = modes.some(({ open }) => open.length > 0);
    print(`${[profile.name, ...modes.map(modeText)].join("\n\n")}\n`);
    for (const note of notes) print(`Note: ${note}`);
    if (unjudged.length > 0) print(`Not judged, having no detailed timing: ${unjudged.join("; ")}`);
    print(
      `${OUTCOME_TEXT[outcome]}  ${profile.id}: ${passed} of ${modes.length} passed` +
        (isPartial && passed > 0 ? ", on only the limits that the profile gives" : ""),
    );
  }
  return outcome === "pass" ? ExitCode.Pass : ExitCode.PanelFailed;
}

export function exportCommand(panel: string, { format, out }: ExportFlags): void {
  const profile = findProfile(panel);
  const { source, warnings } =
    format === "dts" ? deviceTreeOf(profile) : { source: modelinesOf(profile), warnings: [] };
  if (out === undefined) printSource(source.trimEnd());
  else {
    if (isSameFile(panel, out)) {
      throw new InputError(`--out ${out} would replace the profile; choose another file`);
    }
    writeWholeFile(out, Buffer.from(source));
    print(`Wrote ${out}`);
  }
  for (const warning of warnings) printError(`warning: the tree does not keep ${warning}`);
}

function offerOf(
  profile: Profile,
  { edid: path, modeline, output }: TimingFlags,
): { offered: NamedMode[]; unjudged: string[]; notes?: string[] } {
  if (modeline !== undefined) {
    const { modes, notes } = modesOfFlag(modeline, profile, output);
    return { offered: modes, unjudged: [], notes };
  }
  if (output !== undefined) throw new InputError("--output is of use only with --modeline");
  const edid =
    path === undefined ? needEdidOf(profile, "give --edid or --modeline") : edidFrom(path);
  const offered = modesOfEdid(edid);
  if (offered.length > 0) return { offered, unjudged: unjudgedPartsOf(edid) };
  throw new InputError(
    `${path ?? `the EDID of ${profile.id}`} has no detailed timing; give a mode with --modeline`,
  );
}

function modeText(judged: JudgedMode): string {
  const { origin, mode, checks, open } = judged;
  const heading = ["Check", "Allowed", "Typical", "Mode", "Unit", "Verdict"];
  return [
    `${origin}: ${modelineOf(mode)}`,
    table([heading, ...checks.map(rowOf)], [1, 2, 3]),
    verdictText(judged),
    ...(open.length > 0 ? [`The profile leaves open: ${open.join("; ")}.`] : []),
  ].join("\n");
}

function rowOf(check: VideoCheck): string[] {
  const { name, min, max, typical, unit, verdict } = check;
  const isOpen = verdict === "not-measured";
  const allowed = min === max ? String(min) : allowedText(check);
  return [
    name,
    isOpen ? "open" : allowed,
    String(typical ?? ""),
    measuredText(check),
    unit,
    isOpen ? "not judged" : VERDICT_TEXT[verdict],
  ];
}

function verdictText({ outcome, panelMode }: JudgedMode): string {
  if (outcome === "not-judged") {
    return "The profile has no limit on the clock, the line or the frame that bears on it; add them to video.modes.";
  }
  if (!panelMode) return "It does not fit the panel.";
  return panelMode.fits
    ? `It fits the panel's ${panelMode.name} mode.`
    : `It fits no mode of the panel. The limits above are those of the nearest, ${panelMode.name}.`;
}
