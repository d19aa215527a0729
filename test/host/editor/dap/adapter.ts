/** `panelbench dap`, spoken to by Microsoft's own test client. */
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { resolve } from "node:path";
import { PassThrough } from "node:stream";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { onTestFinished } from "vitest";
import { createDebugSession } from "../../../../host/cli/dap-command.js";
import { lineOf } from "../../../checkout.js";
import { openPage } from "../../ui/page-client.js";

export const V3 = "B101EW05-V3";
/** The sequencer has just switched a line. */
export const EACH_STEP = ["src/sequence/sequencer.ts", "this.lastStep = step;"];

const EVENTS = ["stopped", "continued", "exited", "terminated", "breakpoint"];

export function connectClient(readable, writable, root = ".") {
  const client = new DebugClient("", "", "panelbench");
  client.connect(readable, writable);
  const news = new EventEmitter();
  const unread = [];
  for (const name of [...EVENTS, "initialized", "panelbench/page", "panelbench/problems"])
    client.on(name, (event) => (unread.push(event), news.emit("event")));
  const gone = once(readable, "close").then(() =>
    Promise.reject(new Error("the adapter has gone")),
  );
  const unlessGone = (promise) => Promise.race([promise, gone]);
  client.on("output", ({ body }) => (editor.console += body.output));
  const editor = {
    console: "",
    unread,
    ask: async (command, args = {}) => (await unlessGone(client.send(command, args))).body,
    /** The oldest that has not been taken, of any of these names. */
    async next(...names) {
      for (;;) {
        const at = unread.findIndex(({ event }) => names.includes(event));
        if (at >= 0) return unread.splice(at, 1).map(({ event, body }) => ({ event, ...body }))[0];
        await unlessGone(once(news, "event"));
      }
    },
    async breakAt(file, ...texts) {
      const path = resolve(root, file);
      const breakpoints = texts.map((text) => ({ line: lineOf(path, text) }));
      return (await editor.ask("setBreakpoints", { source: { path }, breakpoints })).breakpoints;
    },
    /** The next stop, with its stack. */
    async stop() {
      const stop = await editor.next("stopped", "terminated");
      if (stop.event !== "stopped") throw new Error(`it ended:\n${editor.console}`);
      const { stackFrames } = await editor.ask("stackTrace", { threadId: stop.threadId });
      const [top] = stackFrames;
      const read = async (expression, frame = top) =>
        (await editor.ask("evaluate", { expression, frameId: frame.id, context: "hover" })).result;
      const go = (how = "continue") => editor.ask(how, { threadId: stop.threadId });
      return { ...stop, stackFrames, top, read, go };
    },
    async scope({ id }, name) {
      const { scopes } = await editor.ask("scopes", { frameId: id });
      return editor.variables(scopes.find((scope) => scope.name === name));
    },
    async variables({ variablesReference }) {
      const { variables } = await editor.ask("variables", { variablesReference });
      return Object.fromEntries(variables.map(({ name, value }) => [name, value]));
    },
    async page() {
      const page = await openPage((await editor.next("panelbench/page")).url);
      await page.until(({ controls }) => controls.isFree);
      return page;
    },
  };
  return editor;
}

function spawnAdapter(root) {
  const child = spawn(process.execPath, [resolve(root, "bin/panelbench.js"), "dap"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const ended = once(child, "close").then(([code]) => code);
  onTestFinished(() => (child.kill("SIGKILL"), ended));
  return Object.assign(connectClient(child.stdout, child.stdin, root), { child, ended });
}

function openAdapter() {
  const [requests, responses] = [new PassThrough(), new PassThrough()];
  const session = createDebugSession();
  session.start(requests, responses);
  onTestFinished(() => (session.shutdown(), session.ended));
  return connectClient(responses, requests);
}

/** With `root`, it is that checkout's command, as a `child` process. Otherwise it runs in this one, which is quicker. */
export async function startAdapter({ root, ...initialize } = {}) {
  const editor = root === undefined ? openAdapter() : spawnAdapter(root);
  await editor.ask("initialize", { adapterID: "panelbench", ...initialize });
  await editor.next("initialized");
  return editor;
}

/** In VS Code's order: the launch, the breakpoints, and only then the start. */
export async function launch(args, ...breakpoint) {
  const editor = await startAdapter({ root: args.root });
  const launched = editor.ask("launch", { panel: V3, ...args });
  if (breakpoint.length > 0) await editor.breakAt(...breakpoint);
  await Promise.all([launched, editor.ask("configurationDone")]);
  return editor;
}
