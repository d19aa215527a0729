/** The user's breakpoints. They belong to the session, and so outlast each VM and each compilation. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import type { DebugProtocol } from "@vscode/debugprotocol";
import type { SourceFile } from "../../../core/image/devicescript/debug-info.js";
import type { ProgramImage } from "../../../core/image/devicescript/load-adapter.js";
import { packagePath } from "../../../core/package-files.js";

/** The runtime has room for 240, and needs some of those to step. */
export const MAX_BREAKPOINTS = 200;

interface Wanted {
  id: number;
  source: DebugProtocol.Source;
  /** Both from 1. */
  line: number;
  column: number | undefined;
}

export interface Placed extends DebugProtocol.Breakpoint {
  id: number;
  /** In the bytecode, if it is verified. */
  address?: number;
}

interface Statement {
  address: number;
  line: number;
  column: number;
}

/** Undefined for a source that only the debug information holds, as in an installed package. */
export function pathOfSource({ path }: SourceFile): string | undefined {
  return existsSync(packagePath(path)) ? packagePath(path) : undefined;
}

export class Breakpoints {
  private readonly bySource = new Map<string, { wanted: Wanted; placed: Placed }[]>();
  private lastId = 0;
  private image: ProgramImage | undefined;
  private statements = new Map<SourceFile, Statement[]>();

  /** Replaces those of one source. */
  set(source: DebugProtocol.Source, places: readonly DebugProtocol.SourceBreakpoint[]): Placed[] {
    const entries: { wanted: Wanted; placed: Placed }[] = [];
    this.bySource.set(source.path ?? String(source.sourceReference), entries);
    for (const { line, column } of places) {
      const wanted = { id: ++this.lastId, source, line, column };
      entries.push({ wanted, placed: this.place(wanted) });
    }
    return entries.map(({ placed }) => placed);
  }

  /** Finds each anew in another program, and returns them all. */
  useImage(image: ProgramImage): Placed[] {
    this.image = image;
    this.statements = statementsOf(image);
    const entries = [...this.bySource.values()].flat();
    for (const entry of entries) entry.placed = { id: entry.wanted.id, verified: false };
    return entries.map((entry) => (entry.placed = this.place(entry.wanted)));
  }

  addresses(): number[] {
    return [...new Set(this.all().flatMap(({ address }) => address ?? []))];
  }

  idsAt(address: number | undefined): number[] {
    return this.all().flatMap((one) => (one.verified && one.address === address ? one.id : []));
  }

  private all(): Placed[] {
    return [...this.bySource.values()].flatMap((entries) => entries.map(({ placed }) => placed));
  }

  /** At the first statement on its line, or else on the next line that has one. */
  private place({ id, source, line, column }: Wanted): Placed {
    const refuse = (message: string): Placed => ({ id, verified: false, line, message });
    if (!this.image) return refuse("The firmware has not been compiled.");
    const file = findSource(this.image, source);
    if (!file) return refuse("This file is not part of the simulator's firmware.");
    const path = pathOfSource(file);
    if (path && readFileSync(path, "utf8") !== file.text)
      return refuse("This file has changed since it was compiled. Restart to compile it again.");
    const later = (this.statements.get(file) ?? []).filter(
      (one) => one.line > line || (one.line === line && one.column >= (column ?? 1)),
    );
    const nearest = Math.min(...later.map((one) => one.line));
    const statement = later.find((one) => one.line === nearest);
    if (!statement) return refuse("No code follows this line.");
    if (this.addresses().length >= MAX_BREAKPOINTS)
      return refuse(`The runtime takes at most ${MAX_BREAKPOINTS} breakpoints.`);
    return { id, verified: true, ...statement, column: column && statement.column };
  }
}

function findSource(
  { dbg: { sources } }: ProgramImage,
  { path, sourceReference }: DebugProtocol.Source,
): SourceFile | undefined {
  if (sourceReference) return sources[sourceReference - 1];
  if (path === undefined || !existsSync(path)) return undefined;
  const real = realpathSync.native(path);
  return sources.find((file) => {
    const own = pathOfSource(file);
    return own !== undefined && realpathSync.native(own) === real;
  });
}

/** In the order of their addresses. */
function statementsOf({ functions, srcmap }: ProgramImage): Map<SourceFile, Statement[]> {
  // Two statements have the place of a function's heading: the one that puts it in its class at
  // start-up, and the return that the compiler adds. Neither is what a breakpoint there is meant for.
  const headings = new Set(functions.map(({ dbg }) => dbg.location?.join()));
  const bySource = new Map<SourceFile, Statement[]>();
  for (const fn of functions) {
    for (const { pc } of fn.toStmts()) {
      const address = fn.imgOffset + pc;
      const span = srcmap.resolvePc(address);
      const position = srcmap.resolvePos(span[0]);
      if (!position || headings.has(span.join())) continue;
      const statements = bySource.get(position.src) ?? [];
      statements.push({ address, line: position.line, column: position.col });
      bySource.set(position.src, statements);
    }
  }
  return bySource;
}
