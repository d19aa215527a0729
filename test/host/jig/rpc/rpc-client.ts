/** `panelbench serve` as a process, spoken to as any client would. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";

export function startServer(...args) {
  const child = spawn(process.execPath, ["bin/panelbench.js", "serve", ...args]);
  const lines = createInterface({ input: child.stdout });
  const messages = [];
  let lastId = 0;
  child.stdin.on("error", () => {});
  // A line that is not JSON fails the test.
  lines.on("line", (line) => messages.push(JSON.parse(line)));
  onTestFinished(() => child.kill("SIGKILL"));
  const server = {
    child,
    messages,
    exited: once(child, "close").then(([code]) => code),
    write: (text) => child.stdin.write(text),
    /** Takes the first message that fits from those that have come. */
    async next(fits = () => true) {
      while (!messages.some(fits)) await once(lines, "line");
      return messages.splice(messages.findIndex(fits), 1)[0];
    },
    send(method, params) {
      const id = ++lastId;
      server.write(`${JSON.stringify({ jsonrpc: "2.0", id, method, params })}\n`);
      return server.next((message) => message.id === id);
    },
    async call(method, params) {
      const { result, error } = await server.send(method, params);
      if (error) throw new Error(`${method}: ${error.message}`);
      return result;
    },
    end() {
      child.stdin.end();
      return server.exited;
    },
  };
  return server;
}
