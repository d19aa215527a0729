import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { VirtualJig } from "../../sim/virtual-jig.js";
import { InputError } from "../../core/errors.js";
import { fileErrorCause } from "../../core/files/read-file.js";
import { isSameFile, writeWholeFile } from "../../core/files/write-file.js";
import { RAILS } from "../../core/profile/edges.js";
import { isRun } from "../record/any-record.js";
import type { AnyRecord } from "../record/any-record.js";
import { CONNECTOR_WIRES } from "../../core/trace/trace.js";
import type { TraceSink } from "../../core/trace/trace.js";
import { VcdWriter } from "../../core/trace/vcd-writer.js";
import { WireTraces } from "./wire-traces.js";
import { htmlOf } from "./html.js";
import type { JigResult } from "./jig-result.js";
import { junitOf, summaryJunitOf } from "./junit.js";
import { summaryHtmlOf } from "./summary.js";

const FILES = {
  record: "report.json",
  html: "report.html",
  junit: "junit.xml",
  wires: "wires.vcd",
  ddc: "ddc.vcd",
  recorded: "recorded.vcd",
  summary: "summary.html",
};

const REPORTS = [FILES.record, FILES.html, FILES.junit];

export function removeRunFiles(folder: string): void {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  for (const name of Object.values(FILES)) rmSync(join(folder, name), { force: true });
}

/** Makes it if need be, so that a folder that will not do is refused before anything is run. */
export function checkFolderIsWritable(path: string): void {
  new OutputFolder(path).discardDrafts();
}

/** Writes a run's reports to a folder in `out` that is named after its start, and returns its path. */
export function writeReports(out: string, record: AnyRecord): string {
  const path = join(out, record.startedAt.replaceAll(":", "-"));
  const folder = new OutputFolder(path);
  try {
    folder.finish(record);
    return path;
  } finally {
    folder.discardDrafts();
  }
}

/** Writes the page and the JUnit file over several jigs, whose own files are in folders in `out`. */
export function writeSummary(out: string, results: readonly JigResult[]): string[] {
  const files = { [FILES.summary]: summaryHtmlOf(results), [FILES.junit]: summaryJunitOf(results) };
  for (const [name, text] of Object.entries(files))
    writeWholeFile(join(out, name), Buffer.from(text));
  return Object.keys(files);
}

/** Whether writing the reports to the folder would replace this file. */
export function isReportIn(folder: string, path: string): boolean {
  const names = REPORTS.flatMap((name) => [name, `${name}.partial`]);
  return names.some((name) => isSameFile(join(folder, name), path));
}

/** The files of `--out`. An earlier run's stay as they are until this run's are complete. */
export class OutputFolder {
  private readonly drafts = new Map<string, number>();
  private readonly endings: (() => void)[] = [];
  /** A write that failed in the middle of the run, which must not keep the panel from powering down. */
  private failure: unknown;

  private wireTraces: WireTraces | undefined;

  constructor(
    private readonly path: string,
    { hasReports = true } = {},
  ) {
    this.guard(() => {
      mkdirSync(path, { recursive: true });
      if (hasReports) for (const name of REPORTS) this.open(name);
    });
  }

  /** A later jig's wires follow the earlier one's in the same files. */
  trace(jig: VirtualJig): void {
    this.wireTraces ??= new WireTraces((name) => this.stream(FILES[name]));
    this.wireTraces.follow(jig);
  }

  /** For the companion's recording, which has no pulses of PWM, and so must not call its wire that. */
  recordingSink(): TraceSink {
    const nameOf = (wire: string): string => (wire === "PWM" ? "PWM_RUNNING" : wire);
    const layout = {
      scope: "connector",
      wires: CONNECTOR_WIRES.map(nameOf),
      reals: RAILS,
      stepNs: 100,
    } as const;
    const writer = new VcdWriter(this.stream(FILES.recorded), layout);
    let endNs = 0;
    this.endings.push(() => writer.finish(endNs));
    return {
      change: (timeNs, wire, value) => writer.change((endNs = timeNs), nameOf(wire), value),
    };
  }

  /** Returns the names of the files. The record comes last, so it never stands beside other traces. */
  finish(record?: AnyRecord): string[] {
    return this.guard(() => {
      this.wireTraces?.finish();
      for (const end of this.endings) end();
      // The traces may have filled the disk, and a night's record matters more.
      if (this.failure) this.discardDrafts(REPORTS);
      if (record) {
        writeFileSync(this.open(FILES.record), `${JSON.stringify(record, null, 2)}\n`);
        writeFileSync(this.open(FILES.html), htmlOf(record));
        writeFileSync(this.open(FILES.junit), junitOf(record));
      }
      // Or a power cut could leave the new name on an empty file.
      for (const descriptor of this.drafts.values()) fsyncSync(descriptor);
      // A capture may be one of the traces here.
      if (record && isRun(record)) removeRunFiles(this.path);
      const names = [...this.drafts.keys()].reverse();
      for (const name of names) {
        closeSync(this.open(name));
        this.drafts.delete(name);
        renameSync(this.draftPath(name), join(this.path, name));
      }
      if (this.failure)
        throw new Error(`${fileErrorCause(this.failure)}; the reports are there, but no traces`);
      return names.reverse();
    });
  }

  discardDrafts(except: readonly string[] = []): void {
    for (const [name, descriptor] of this.drafts) {
      if (except.includes(name)) continue;
      this.drafts.delete(name);
      closeSync(descriptor);
      rmSync(this.draftPath(name), { force: true });
    }
  }

  private stream(name: string): (text: string) => void {
    const descriptor = this.guard(() => this.open(name));
    return (text) => {
      try {
        writeFileSync(descriptor, text);
      } catch (error) {
        this.failure ??= error;
      }
    };
  }

  private open(name: string): number {
    const descriptor = this.drafts.get(name) ?? openSync(this.draftPath(name), "w");
    this.drafts.set(name, descriptor);
    return descriptor;
  }

  private draftPath(name: string): string {
    return join(this.path, `${name}.partial`);
  }

  private guard<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new InputError(`--out ${this.path}: cannot be written: ${fileErrorCause(error)}`);
    }
  }
}
