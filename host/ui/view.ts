/** Puts together what the page shows. */
import { FAULTS } from "../../sim/fault-names.js";
import { fittedParts } from "../../core/client/jig-status.js";
import { identityText } from "../../core/edid/identity.js";
import { jigText } from "../jig/open-jig.js";
import { isWarning } from "../../core/profile/draft-warnings.js";
import { pwmHzOf } from "../../core/client/encode-profile.js";
import { activeLowText } from "../../core/profile/gap-text.js";
import { markup } from "../report/markup.js";
import type { Content, Markup } from "../report/markup.js";
import { captureControls, captureRegions, previewsOf } from "./capture/capture-view.js";
import { cycleRegions } from "./cycle-view.js";
import {
  ddcLog,
  dutyText,
  lamps,
  latchedFault,
  meters,
  PAUSED_CHIP,
  pictureOf,
  pwmText,
  sourceEdid,
  stateChip,
} from "./jig-view.js";
import type { PageBackend } from "./page-backend.js";
import { pageText } from "./page-text.js";
import type { Controls, Menus, View } from "./page/view.js";
import type { Choice } from "./profile-catalog.js";
import { runBanner, runItem, runningBanner, runningText } from "./verdict-view.js";

/** The view is made 25 times a second, so a costly part is made again only when what it shows has changed. */
function remembering(): <T>(name: string, of: readonly unknown[], make: () => T) => T {
  const kept = new Map<string, { of: readonly unknown[]; made: unknown }>();
  return <T>(name: string, of: readonly unknown[], make: () => T): T => {
    const last = kept.get(name);
    const isSame = last?.of.length === of.length && of.every((part, at) => part === last.of[at]);
    if (!isSame) kept.set(name, { of, made: make() });
    return kept.get(name)?.made as T;
  };
}

export class Viewer {
  private readonly remember = remembering();

  constructor(private readonly backend: PageBackend) {}

  view(): View {
    const { remember } = this;
    const { connection, runs, unknownEdid, files } = this.backend;
    const { live, manual, choice, notice, trouble, isReal } = connection;
    const latest = live?.cycles.latest(live.polled?.status);
    const { key, capture } = files.open ?? {};
    const edid = live?.jig.kind === "port" ? manual?.servedEdid : live?.jig.source.lastRead;
    const [polled, profile, look] = [live?.freshlyPolled, choice?.profile, live?.look()];
    // The jig cannot be asked during a pause, so its last readings are of an earlier moment.
    const asked = connection.isPaused ? undefined : polled;
    const skipped = this.backend.skippedFiles.join("\n") || undefined;
    const warning =
      trouble ?? notice ?? mismatch(this.backend) ?? live?.cycles.shortfall ?? skipped;
    const regions: Record<string, Content> = {
      jig: jigFacts(this.backend),
      state: connection.isPaused
        ? PAUSED_CHIP
        : stateChip(polled, trouble !== undefined || live?.polled !== undefined),
      notice: warning !== undefined && pageText(warning),
      latched: live?.polled && latchedFault(live.polled),
      choice: choice && choiceFacts(choice),
      unknown: unknownEdid && `${identityText(unknownEdid.bytes)}, from ${unknownEdid.name}`,
      pwm: pwmText(asked),
      lamps: lamps(profile, look),
      meters: meters(profile, asked),
      ddc: ddcLog(polled, runs.running !== undefined),
      running: runs.running && runningText(runs.running),
      duty: dutyText(profile, manual?.settings.percent),
      edid: remember("edid", [edid], () => sourceEdid(edid, isReal)),
      verdict: runs.running
        ? runningBanner(runs.running, profile?.id)
        : remember(
            "verdict",
            [runs.verdict, live],
            () => runs.verdict && runBanner(runs.verdict, live?.key),
          ),
      runs: remember("runs", [runs.ended], () => runs.ended.map(runItem)),
      ...remember("cycle", [profile, ...Object.values<unknown>({ ...latest })], () =>
        cycleRegions(profile, latest),
      ),
      ...remember("capture", [capture?.result], () => captureRegions(capture)),
    };
    const html = Object.entries(regions).map(([id, content]): [string, string] => [
      `html:${id}`,
      markup`${content}`.source,
    ]);
    return {
      ...Object.fromEntries(html),
      menus: menusOf(this.backend),
      controls: controlsOf(this.backend),
      picture: pictureOf(profile, look),
      waveforms: {
        jig: live ? String(live.key) : null,
        capture: capture?.hasWaveforms ? `${key} ${capture.revision}` : null,
      },
      capture: files.open ? captureControls(files.open.key, files.open.capture) : null,
      previews: remember("previews", [capture?.previews], () =>
        capture ? previewsOf(capture) : [],
      ),
    };
  }
}

function menusOf({ catalog, plans, connection }: PageBackend): Menus {
  return {
    panels: catalog.entries.map(({ key, profile, isOwn }) => ({
      key,
      words: isOwn ? `${profile.id} (own)` : profile.id,
    })),
    plans: plans.map(({ name, description = "", cycles }) => ({ name, description, cycles })),
    faults: connection.isReal
      ? []
      : Object.entries(FAULTS).map(([name, { words }]) => ({ name, words })),
  };
}

function controlsOf({ connection, runs, unknownEdid }: PageBackend): Controls {
  const { live, manual, choice, isReal } = connection;
  const status = live?.polled?.status;
  const [minHz, maxHz, usualHz] = (choice && pwmHzOf(choice.profile)) ?? [0, 0, 0];
  return {
    panel: choice?.key ?? null,
    ...(manual?.settings ?? { percent: 100, hz: usualHz, dcr: false }),
    hzRange: [minHz, maxHz],
    hasDcr: choice?.profile.dcr !== undefined,
    isFree: status !== undefined && !runs.running && !connection.isPaused,
    // The status is from before a pause.
    isOff: status
      ? status.state === "off" && !connection.isPaused
      : !isReal || connection.trouble === undefined,
    isRunning: runs.running !== undefined,
    progress: Number((runs.running?.share ?? 0).toFixed(3)),
    isLatched: live?.polled?.latched !== undefined,
    isReal,
    hasCompanion: status?.hasCompanion ?? false,
    hasIsolator: status?.hasIsolator ?? false,
    unknownEdid: unknownEdid?.key ?? null,
    injected: (live?.jig.kind !== "port" && live?.jig.fault) || null,
    hasVerdict: runs.verdict !== undefined,
  };
}

/** A jig may have been left on, or been given another profile since it was last plugged in. */
function mismatch({ connection: { live, choice }, runs }: PageBackend): string | undefined {
  const { state = "off", profileId } = live?.polled?.status ?? {};
  if (state === "off" || runs.running || profileId === choice?.profile.id) return undefined;
  return `the jig is powering the panel as a ${profileId}, which is not the profile on this page`;
}

function jigFacts({ connection: { live, isReal } }: PageBackend): Markup {
  const status = live?.polled?.status;
  const fitted = status && `with ${fittedParts(status).join(", ") || "a bare controller"}`;
  const place = live && live.jig.kind !== "simulator" && jigText(live.jig);
  const words = pageText([place, fitted].filter(Boolean).join(", "));
  return markup`<span class="chip ${isReal && "warn"}">${isReal ? "Real power" : "Simulated"}</span> ${words}`;
}

function choiceFacts({ key, profile, isOwn, edid }: Choice): Markup {
  const { name, link, video, ratings, sequence } = profile;
  const [vdd, vled] = [ratings.vdd.volts, ratings.vled?.volts];
  const polarity = activeLowText(profile);
  const isGeneric = sequence.gaps.some(({ confidence }) => confidence === "generic");
  return markup`<p><b>${name}</b><br>${video.width} × ${video.height}, ${link.type === "edp" ? "eDP" : "LVDS"} · <a href="/profiles/${key}" download="${profile.id}.json">${isOwn && "your own "}profile</a><br>VDD ${vdd.min} to ${vdd.max} V${vled && `, VLED ${vled.min} to ${vled.max} V`}</p>
${polarity && markup`<p class="remark">${polarity}</p>`}
${isGeneric && markup`<p class="remark">Its gaps are generic, and not from this panel's datasheet.</p>`}
${profile.notes?.filter(isWarning).map((warning) => markup`<p class="remark">${warning}</p>`)}
${edid && markup`<p class="remark">The source is served ${identityText(edid.bytes)}, from ${edid.name}.${edid.notes.map((note) => ` Note: ${note}.`)}</p>`}`;
}
