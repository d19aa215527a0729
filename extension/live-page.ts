/**
 * The live page in a webview beside the code. Its server answers no other origin and may not be framed,
 * so the extension fetches the page, and relays its events and commands.
 */
import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { commands, debug, Uri, ViewColumn, window, workspace } from "vscode";
import type { DebugSession, ExtensionContext, WebviewPanel } from "vscode";
import { messageOf } from "../core/errors.js";
import type { FromPage, ToPage } from "../host/ui/page/relay.js";
import { bodyOf } from "./debugging.js";
import type { Debugging } from "./debugging.js";
import { PageServer } from "./page-server.js";
import { showReport } from "./report-view.js";

const LINKED =
  /<link rel="stylesheet" href="([^"]+)" \/>|<script type="module" src="([^"]+)"><\/script>|<link rel="icon"[^>]*>/g;
const ENDED = "The simulated jig has stopped.";

export function showLivePages({ subscriptions }: ExtensionContext, debugging: Debugging): void {
  const pages = new Map<DebugSession | undefined, LivePage>();
  subscriptions.push(
    debugging.onMessage(({ session, message }) => {
      const served = bodyOf(message, "panelbench/page");
      if (!served) return;
      const page = pages.get(session) ?? new LivePage();
      pages.set(session, page);
      page.server = new PageServer(served.url);
      page.show();
    }),
    debug.onDidTerminateDebugSession((session) => {
      pages.get(session)?.close();
      pages.delete(session);
    }),
    commands.registerCommand("panelbench.showPage", () => {
      const page = pages.get(debug.activeDebugSession);
      if (page) page.show();
      else void window.showInformationMessage("Only a launch without a plan has a live page.");
    }),
  );
}

class LivePage {
  /** A restart brings a new one. */
  server: PageServer | undefined;
  private panel: WebviewPanel | undefined;
  private listening = new AbortController();

  show(): void {
    const panel = (this.panel ??= this.createPanel());
    panel.reveal(undefined, true);
    if (!this.server) return;
    webviewHtml(this.server).then(
      (html) => panel === this.panel && (panel.webview.html = html),
      (error: unknown) => panel === this.panel && showError(error),
    );
  }

  close(): void {
    this.panel?.dispose();
  }

  private createPanel(): WebviewPanel {
    const panel = window.createWebviewPanel(
      "panelbench.page",
      "panelbench",
      { viewColumn: ViewColumn.Beside, preserveFocus: true },
      // The jig switches off a panel that no page watches.
      { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] },
    );
    panel.webview.onDidReceiveMessage((message: FromPage) => this.relay(message).catch(showError));
    panel.onDidDispose(() => {
      this.listening.abort();
      this.panel = undefined;
    });
    return panel;
  }

  private async relay(message: FromPage): Promise<void> {
    const { server } = this;
    if (!server) return;
    const tell = (reply: ToPage): void => {
      if (server === this.server) void this.panel?.webview.postMessage(reply);
    };
    if (message.kind === "post") {
      const ended = { isTaken: false, text: ENDED };
      const reply = await server.post(message.path, message.body).catch(() => ended);
      tell({ kind: "reply", id: message.id, reply });
    } else if (message.kind === "open" && message.path.includes(".vcd")) {
      await saveWaveforms(server, message.path);
    } else if (message.kind === "open") {
      await openDocument(message.path, await server.read(message.path));
    } else {
      this.listening.abort();
      const { signal } = (this.listening = new AbortController());
      const words = await server
        .listen((json) => tell({ kind: "news", json }), signal)
        .then(() => ENDED, messageOf);
      if (!signal.aborted) tell({ kind: "lost", words });
    }
  }
}

/** The page with its styles and its script inside it, and a policy that allows nothing else. */
async function webviewHtml(server: PageServer): Promise<string> {
  const nonce = randomUUID();
  const html = await server.read("/");
  const parts = await Promise.all(
    Array.from(html.matchAll(LINKED), async ([, style, script]) => {
      if (style) return `<style nonce="${nonce}">${await server.read(style)}</style>`;
      return script
        ? `<script type="module" nonce="${nonce}">${await server.read(script)}</script>`
        : "";
    }),
  );
  const policy = `default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return html
    .replace(LINKED, () => parts.shift() ?? "")
    .replace("<head>", `<head><meta http-equiv="Content-Security-Policy" content="${policy}" />`);
}

/** A dump can be far too large for an editor's tab. */
async function saveWaveforms(server: PageServer, path: string): Promise<void> {
  const folder = workspace.workspaceFolders?.[0]?.uri;
  const target = await window.showSaveDialog(
    folder && { defaultUri: Uri.joinPath(folder, "waveforms.vcd") },
  );
  if (target) await pipeline(await server.open(path), createWriteStream(target.fsPath));
}

async function openDocument(path: string, content: string): Promise<void> {
  if (path.endsWith(".html")) return showReport("Report", content);
  const language = path.endsWith(".xml") ? "xml" : "json";
  await window.showTextDocument(
    await workspace.openTextDocument({ content, language }),
    ViewColumn.One,
  );
}

function showError(error: unknown): void {
  void window.showErrorMessage(`panelbench: ${messageOf(error)}`);
}
