/** `serve`: a session on the standard streams, for a program in any language. */
import { errorResponse, RpcServer } from "../jig/rpc/json-rpc.js";
import { methodsOf } from "../jig/rpc/methods.js";
import type { Notification, SessionOptions } from "../jig/session/options.js";
import { JigSession } from "../jig/session/session.js";
import { plainJson } from "../../core/files/control-characters.js";
import { onStop } from "./stop-signals.js";

export type ServeFlags = Omit<SessionOptions, "onNotification">;

export async function serveCommand(flags: ServeFlags): Promise<void> {
  const { stdin, stdout } = process;
  const send = (message: object): void => void stdout.write(`${plainJson(message)}\n`);
  const onNotification = (notification: Notification): void =>
    send({ jsonrpc: "2.0", ...notification });
  const stopped = new Promise((resolve) => {
    onStop(() => resolve(undefined));
    stdout.once("error", resolve);
  });
  /** For an error that answers no request. */
  const tell = (error: unknown): never => {
    send(errorResponse(null, error));
    throw error;
  };
  const session = await JigSession.open({ ...flags, onNotification }).catch(tell);
  const server = new RpcServer(methodsOf(session), send, "off");
  const inputEnded = new Promise((resolve) => {
    stdin.on("data", (chunk: Buffer) => server.lines.read(chunk)).once("error", resolve);
    stdin.once("end", () => resolve(server.lines.endLine()));
  });
  await Promise.race([stopped, inputEnded]);
  stdin.destroy();
  await session
    .close()
    .finally(() => server.answered())
    .catch(tell);
}
