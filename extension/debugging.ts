/** Starts `panelbench dap` for each debug session, and shows why a launch has failed. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import {
  debug,
  DebugAdapterExecutable,
  Diagnostic,
  EventEmitter,
  languages,
  Range,
  Uri,
  window,
} from "vscode";
import type { DebugConfiguration, DebugSession, ExtensionContext } from "vscode";
import type { CustomEvents } from "../host/editor/dap/custom-events.js";
import type { CompileProblem } from "../core/image/current-firmware.js";
import { adapterCommand } from "./installation.js";

export const DEBUG_TYPE = "panelbench";

export interface AdapterMessage {
  session: DebugSession;
  message: Partial<DebugProtocol.Event & DebugProtocol.Response>;
}

export function bodyOf<Name extends keyof CustomEvents>(
  { event, body }: AdapterMessage["message"],
  name: Name,
): CustomEvents[Name] | undefined {
  return event === name ? (body as CustomEvents[Name]) : undefined;
}

/** Its cause, if the message says that a launch has failed. */
export function launchFailure({
  command,
  success,
  message,
}: AdapterMessage["message"]): string | undefined {
  return (command === "launch" || command === "restart") && success === false ? message : undefined;
}

export class Debugging {
  private readonly messages = new EventEmitter<AdapterMessage>();
  /** For each message of each adapter. */
  readonly onMessage = this.messages.event;
  private readonly compileErrors = languages.createDiagnosticCollection("panelbench firmware");

  constructor({ subscriptions }: ExtensionContext) {
    subscriptions.push(
      this.messages,
      this.compileErrors,
      this.onMessage((one) => this.showTrouble(one)),
      debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
        // Without a launch.json it is empty, and null has the editor make one.
        resolveDebugConfiguration: (_, configuration: DebugConfiguration) =>
          configuration.type ? configuration : null,
      }),
      debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
        async createDebugAdapterDescriptor({ workspaceFolder }) {
          const [node, ...args] = await adapterCommand(workspaceFolder);
          return new DebugAdapterExecutable(node, args, { cwd: workspaceFolder?.uri.fsPath });
        },
      }),
      debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: (session) => ({
          onDidSendMessage: (message: AdapterMessage["message"]) =>
            this.messages.fire({ session, message }),
        }),
      }),
    );
  }

  private showTrouble({ session, message }: AdapterMessage): void {
    const compiled = bodyOf(message, "panelbench/problems");
    if (compiled) this.showCompileErrors(compiled.problems);
    const cause = launchFailure(message);
    // A test shows its own failure.
    if (cause !== undefined && !session.configuration.testId)
      void window.showErrorMessage(`panelbench: ${cause}`);
  }

  private showCompileErrors(problems: readonly CompileProblem[]): void {
    const entries = problems.map(({ path, line, column, message }): [Uri, Diagnostic[]] => {
      const place = new Range(line - 1, column - 1, line - 1, column - 1);
      return [
        Uri.file(path),
        [Object.assign(new Diagnostic(place, message), { source: "DeviceScript" })],
      ];
    });
    this.compileErrors.clear();
    this.compileErrors.set(entries);
    const [uri, [first] = []] = entries[0] ?? [];
    if (uri) void window.showTextDocument(uri, { selection: first?.range });
  }
}
