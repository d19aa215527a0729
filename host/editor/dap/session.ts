/** One editor's conversation in the Debug Adapter Protocol. */
import {
  BreakpointEvent,
  DebugSession,
  Event,
  ExitedEvent,
  InitializedEvent,
  OutputEvent,
  Response,
  TerminatedEvent,
} from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { InputError, messageOf } from "../../../core/errors.js";
import { CompileError, currentFirmware } from "../../../core/image/current-firmware.js";
import { plain } from "../../../core/files/control-characters.js";
import { parseWith } from "../../../core/files/schema-issues.js";
import { Breakpoints } from "./breakpoints.js";
import type { Placed } from "./breakpoints.js";
import type { CustomEvents } from "./custom-events.js";
import type { Print } from "./firmware-console.js";
import { FirmwareDebugger } from "./firmware-debugger.js";
import type { DebuggerHost } from "./firmware-debugger.js";
import { launchSchema } from "./launch-arguments.js";
import type { LaunchArguments } from "./launch-arguments.js";

/** What is debugged: a plan's run, or a jig behind the live page. */
export interface TargetContext {
  debugger: FirmwareDebugger;
  print: Print;
  onPage(url: string): void;
  /** Asks it to power the panel down and end. */
  signal: AbortSignal;
}

/** Refuses bad arguments. What it returns runs the target, and gives an exit code. */
export type PrepareTarget = (
  launch: LaunchArguments,
  context: TargetContext,
) => Promise<() => Promise<number>>;

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsLoadedSourcesRequest: true,
  supportsRestartRequest: true,
  exceptionBreakpointFilters: [
    { filter: "unhandled", label: "Uncaught Exceptions", default: true },
    { filter: "handled", label: "Caught Exceptions" },
  ],
};

const ABOUT_THE_PROGRAM = [
  ...["threads", "stackTrace", "scopes", "variables", "evaluate", "exceptionInfo"],
  ...["continue", "pause", "next", "stepIn", "stepOut", "source", "loadedSources"],
];

export class PanelbenchSession extends DebugSession implements DebuggerHost {
  readonly breakpoints = new Breakpoints();
  exceptionFilters = ["unhandled"];
  private onEnded: () => void = () => {};
  /** Resolves once the editor has gone, and the target has ended. */
  readonly ended = new Promise<void>((resolve) => (this.onEnded = resolve));
  private onConfigured: () => void = () => {};
  private readonly configured = new Promise<void>((resolve) => (this.onConfigured = resolve));
  private readonly leaving = new AbortController();
  private turns: Promise<void> = Promise.resolve();
  private debugger: FirmwareDebugger | undefined;
  private launched: unknown;
  private target: { stopping: AbortController; done: Promise<void> } | undefined;

  constructor(private readonly prepareTarget: PrepareTarget) {
    super();
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  readonly print: Print = (text, category = "console") =>
    this.sendEvent(new OutputEvent(`${plain(text)}\n`, category));

  inTurn(action: () => Promise<void>): void {
    this.turns = this.turns.then(action).catch((error) => this.print(messageOf(error), "stderr"));
  }

  /** Called when the streams close, too. */
  override shutdown(): void {
    this.leaving.abort();
    this.inTurn(() => this.stopTarget().finally(this.onEnded));
  }

  /** Requests are answered in order, so breakpoints that follow a launch wait for the compiler. */
  protected override dispatchRequest(request: DebugProtocol.Request): void {
    if (request.command === "initialize") {
      const args = { pathFormat: "path", ...(request.arguments as object) };
      return super.dispatchRequest({ ...request, arguments: args });
    }
    if (request.command === "disconnect") this.leaving.abort();
    const response: DebugProtocol.Response = new Response(request);
    this.inTurn(async () => {
      try {
        response.body = await this.answer(request);
      } catch (error) {
        const variables = { _cause: messageOf(error) };
        return this.sendErrorResponse(response, {
          id: 1,
          format: "{_cause}",
          variables,
          showUser: false,
        });
      }
      this.sendResponse(response);
    });
    if (request.command === "disconnect") this.shutdown();
  }

  protected override initializeRequest(response: DebugProtocol.InitializeResponse): void {
    this.sendResponse(Object.assign(response, { body: CAPABILITIES }));
    this.sendEvent(new InitializedEvent());
  }

  private async answer(request: DebugProtocol.Request): Promise<unknown> {
    const args: unknown = request.arguments ?? {};
    switch (request.command) {
      case "launch":
        if (this.target) throw new InputError("the firmware has been launched already");
        return this.launch(args);
      case "restart":
        await this.stopTarget();
        return this.launch((args as DebugProtocol.RestartArguments).arguments ?? this.launched);
      case "configurationDone":
        return this.onConfigured();
      case "disconnect":
        return this.stopTarget();
      case "setBreakpoints":
        return this.setBreakpoints(args as DebugProtocol.SetBreakpointsArguments);
      case "setExceptionBreakpoints":
        this.exceptionFilters =
          (args as Partial<DebugProtocol.SetExceptionBreakpointsArguments>).filters ?? [];
        return this.debugger?.updateBreakpoints();
    }
    if (!ABOUT_THE_PROGRAM.includes(request.command))
      throw new InputError(`panelbench has no request ${request.command}`);
    if (!this.debugger) throw new InputError("no firmware has been launched");
    const body = await this.debugger.answer(request);
    if (request.command === "stackTrace")
      for (const frame of (body as DebugProtocol.StackTraceResponse["body"]).stackFrames)
        this.toClient(frame);
    return body;
  }

  private async launch(args: unknown): Promise<void> {
    const isRestart = this.launched !== undefined;
    this.launched = args;
    try {
      const launch = parseWith(launchSchema, args, "the launch");
      const debug = await this.compile();
      debug.isPassive = launch.noDebug ?? false;
      debug.stopsAtEntry = launch.stopOnEntry ?? false;
      const stopping = new AbortController();
      const run = await this.prepareTarget(launch, {
        debugger: debug,
        print: this.print,
        onPage: (url) => this.sendCustom("panelbench/page", { url }),
        signal: stopping.signal,
      });
      this.target = { stopping, done: this.runTarget(run, stopping.signal) };
    } catch (error) {
      this.print(messageOf(error), "stderr");
      if (isRestart) this.inTurn(() => Promise.resolve(this.sendEvent(new TerminatedEvent())));
      throw error;
    }
  }

  private async compile(): Promise<FirmwareDebugger> {
    const onCompile = (): void => this.print("Compiling src/, which has changed.");
    const firmware = await currentFirmware({ onCompile, signal: this.leaving.signal }).catch(
      (error: unknown) => {
        if (error instanceof CompileError)
          this.sendCustom("panelbench/problems", { problems: error.problems });
        throw error;
      },
    );
    this.sendCustom("panelbench/problems", { problems: [] });
    this.debugger = new FirmwareDebugger(firmware, this);
    for (const placed of this.breakpoints.useImage(this.debugger.image))
      this.sendEvent(new BreakpointEvent("changed", this.shown(placed)));
    return this.debugger;
  }

  /** Not before the editor has set its breakpoints. */
  private async runTarget(run: () => Promise<number>, stopping: AbortSignal): Promise<void> {
    const stopped = new Promise((resolve) => stopping.addEventListener("abort", resolve));
    await Promise.race([this.configured, stopped]);
    if (stopping.aborted) return;
    const exitCode = await run();
    if (stopping.aborted) return;
    this.debugger?.detach();
    this.sendEvent(new ExitedEvent(exitCode));
    this.sendEvent(new TerminatedEvent());
  }

  /** The firmware is let go first, because it has to power the panel down. */
  private async stopTarget(): Promise<void> {
    if (this.debugger) this.debugger.isPassive = true;
    this.debugger?.detach();
    this.target?.stopping.abort();
    await this.target?.done;
    this.target = undefined;
  }

  private async setBreakpoints({
    source,
    breakpoints = [],
  }: DebugProtocol.SetBreakpointsArguments): Promise<DebugProtocol.SetBreakpointsResponse["body"]> {
    // An editor may send them before its launch.
    if (!this.debugger && this.launched === undefined) await this.compile().catch(() => {});
    const places = breakpoints.map(({ line, column }) => ({
      line: this.convertClientLineToDebugger(line),
      column: column === undefined ? undefined : this.convertClientColumnToDebugger(column),
    }));
    const placed = this.breakpoints.set(source, places);
    await this.debugger?.updateBreakpoints();
    return { breakpoints: placed.map((one) => this.shown(one)) };
  }

  private shown({ id, verified, line, column, message }: Placed): DebugProtocol.Breakpoint {
    return this.toClient({ id, verified, line, column, message });
  }

  /** An editor may count lines and columns from 0. */
  private toClient<Place extends Omit<DebugProtocol.Breakpoint, "verified">>(place: Place): Place {
    for (const key of ["line", "endLine"] as const)
      if (place[key] !== undefined) place[key] = this.convertDebuggerLineToClient(place[key]);
    for (const key of ["column", "endColumn"] as const)
      if (place[key] !== undefined) place[key] = this.convertDebuggerColumnToClient(place[key]);
    return place;
  }

  private sendCustom<Name extends keyof CustomEvents>(name: Name, body: CustomEvents[Name]): void {
    this.sendEvent(new Event(name, body));
  }
}
