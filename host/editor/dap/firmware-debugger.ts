/**
 * Debugs one compiled firmware, in each simulated jig that it is attached to in turn. DeviceScript's own
 * adapter reads stacks and variables, and plans steps. Breakpoints and stops are handled here, because
 * that adapter knows only one start of one VM.
 */
import { inspect } from "node:util";
import { ContinuedEvent, StoppedEvent } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { DevsDbgSuspensionType as Suspension } from "jacdac-ts";
import type { VirtualJig } from "../../../sim/virtual-jig.js";
import type { ControllerVm } from "../../../sim/vm/controller-vm.js";
import { loadAdapter } from "../../../core/image/devicescript/load-adapter.js";
import type {
  DebugClient,
  DeviceScriptAdapter,
} from "../../../core/image/devicescript/load-adapter.js";
import { InputError } from "../../../core/errors.js";
import type { Firmware } from "../../../core/image/current-firmware.js";
import { pathOfSource } from "./breakpoints.js";
import type { Breakpoints } from "./breakpoints.js";
import { Evaluator } from "./evaluate.js";
import { printFirmwareOutput } from "./firmware-console.js";
import type { Print } from "./firmware-console.js";
import { correctLineSteps } from "./line-steps.js";
import { VmLink } from "./vm-link.js";
import { WIRES_SCOPE, wireVariables } from "./wire-variables.js";

/** What the debugger needs of its session. */
export interface DebuggerHost {
  readonly breakpoints: Breakpoints;
  readonly exceptionFilters: readonly string[];
  print: Print;
  sendEvent(event: DebugProtocol.Event): void;
  /** Runs the action between requests, so that a stop is never told before the step that led to it. */
  inTurn(action: () => Promise<void>): void;
}

/** An editor can pause only a thread that it knows, and running fibers cannot be listed. */
const RUNNING: DebugProtocol.Thread = { id: 1, name: "Firmware" };
const STEPS = ["next", "stepIn"];
const WITHOUT_A_STOP = ["source", "loadedSources"];

export class FirmwareDebugger {
  readonly bytecode: Uint8Array;
  /** Whether it only shows the firmware's output. */
  isPassive = false;
  /** Stops at the first instruction of the next program to start. */
  stopsAtEntry = false;
  private readonly adapter: DeviceScriptAdapter;
  private onResponse: (response: DebugProtocol.Response) => void = () => {};
  private jig: VirtualJig<ControllerVm> | undefined;
  private link: VmLink | undefined;
  /** The breakpoints that the running program has. */
  private addresses: number[] = [];
  private haltReason: "entry" | "pause" = "pause";

  constructor(
    { bytecode, debugInfo }: Firmware,
    private readonly host: DebuggerHost,
  ) {
    this.bytecode = bytecode;
    this.adapter = new (loadAdapter().DsDapSession)(undefined, debugInfo, pathOfSource);
    this.adapter.sendLog = () => {};
    correctLineSteps(this.image);
    this.adapter.onDidSendMessage((response) => this.onResponse(response));
  }

  get image(): DeviceScriptAdapter["img"] {
    return this.adapter.img;
  }

  attach(jig: VirtualJig<ControllerVm>): void {
    this.detach();
    const { debugPort } = jig.controller;
    this.jig = jig;
    printFirmwareOutput(debugPort, this.image, this.host.print);
    if (this.isPassive) return;
    const link = new VmLink(debugPort, this.image, () =>
      this.host.inTurn(async () => {
        if (link === this.link && link.client) await this.onSuspended(link.client);
      }),
    );
    this.link = link;
  }

  /** The jig runs on, and stops no more. */
  detach(): void {
    if (this.link?.client?.suspended) this.host.sendEvent(new ContinuedEvent(RUNNING.id, true));
    this.link?.close();
    this.link = undefined;
  }

  /** Brings the program's breakpoints into line with the session's, whether it runs or not. */
  async updateBreakpoints(): Promise<void> {
    const { link, addresses: old, host } = this;
    const now = (this.addresses = host.breakpoints.addresses());
    const [removed, added] = [
      old.filter((at) => !now.includes(at)),
      now.filter((at) => !old.includes(at)),
    ];
    await link?.setBreakpoints(removed, false);
    await link?.setBreakpoints(added, true);
    const caught = host.exceptionFilters.includes("handled");
    await link?.breakAtExceptions(caught, caught || host.exceptionFilters.includes("unhandled"));
  }

  /** Gives the body of the response to a request about the program. */
  async answer(request: DebugProtocol.Request): Promise<unknown> {
    const { command } = request;
    const client = (this.adapter.client = this.link?.client);
    if (WITHOUT_A_STOP.includes(command)) return this.forward(request);
    if (command === "pause") return client ? client.halt() : void (this.stopsAtEntry = true);
    if (!client?.suspended || !this.jig) {
      if (command === "threads") return { threads: [RUNNING] };
      throw new InputError("the firmware is running; pause it first");
    }
    if (command === "evaluate")
      return this.evaluate(client, request as DebugProtocol.EvaluateRequest);
    const { variablesReference } = (request.arguments ?? {}) as { variablesReference?: number };
    if (variablesReference === WIRES_SCOPE.variablesReference)
      return { variables: wireVariables(this.jig) };
    // Its own default stops at each part of an expression.
    const stepped = {
      ...request,
      arguments: { ...(request.arguments as object), granularity: "line" },
    };
    const body = await this.forward(STEPS.includes(command) ? stepped : request);
    if (command === "scopes") {
      const { scopes } = body as DebugProtocol.ScopesResponse["body"];
      return { scopes: [...scopes.filter(({ name }) => name !== "Temporaries"), WIRES_SCOPE] };
    }
    return command === "continue" ? { allThreadsContinued: true } : body;
  }

  private forward(request: DebugProtocol.Request): Promise<unknown> {
    return new Promise((resolve, reject) => {
      // Its message is a whole stack trace.
      this.onResponse = ({ success, message = "", body }) =>
        success ? resolve(body) : reject(new Error(message.replace(/^Error: |\n.*/gs, "")));
      this.adapter.handleMessage(request);
    });
  }

  private async evaluate(
    client: DebugClient,
    { arguments: { expression, frameId } }: DebugProtocol.EvaluateRequest,
  ): Promise<DebugProtocol.EvaluateResponse["body"]> {
    const frame =
      frameId === undefined
        ? (await client.readStacktrace(client.suspendedFiber))[0]
        : client.getValueByIndex(frameId);
    const found = await new Evaluator(client, this.image, frame).evaluate(expression);
    if ("known" in found) return { result: inspect(found.known), variablesReference: 0 };
    const { value, variablesReference } = await this.adapter.toVariable(found.value);
    return { result: value, variablesReference };
  }

  private async onSuspended(client: DebugClient): Promise<void> {
    const cause: Suspension = client.suspensionReason;
    if (cause === Suspension.Restart) return this.startProgram(client);
    const [top] = await client.readStacktrace(client.suspendedFiber);
    const hitBreakpointIds = this.host.breakpoints.idsAt(top?.stackFrame?.pc);
    // One may have been removed on the way here.
    if (cause === Suspension.Breakpoint && hitBreakpointIds.length === 0) return client.resume();
    const reason =
      cause === Suspension.Halt ? this.haltReason : this.adapter.mapSuspensionReason(cause);
    this.haltReason = "pause";
    const event: DebugProtocol.StoppedEvent = new StoppedEvent(reason, client.suspendedFiber);
    event.body.allThreadsStopped = true;
    if (cause === Suspension.Breakpoint) event.body.hitBreakpointIds = hitBreakpointIds;
    this.host.sendEvent(event);
  }

  /** A new program has no breakpoints, whether it is a new jig's, or follows a reset or a crash. */
  private async startProgram(client: DebugClient): Promise<void> {
    this.addresses = [];
    await this.updateBreakpoints();
    if (this.stopsAtEntry) {
      this.stopsAtEntry = false;
      this.haltReason = "entry";
      await client.halt();
    }
    await client.resume();
  }
}
