/** A serial port on another computer, as ser2net and labgrid export it. */
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, JigError } from "../../../core/errors.js";
import { PortBusyError } from "./byte-stream.js";
import type { ByteStream, StreamListener } from "./byte-stream.js";
import { escapeData, GREETING, PORT_SETTINGS, TelnetReader } from "./telnet.js";

const OPEN_MS = 5000;
/** ser2net takes a moment to free a port that the last command has just closed. */
const BUSY = { tries: 5, pauseMs: 200 };
const KEPT_BYTES = 200;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: "nothing listens there; with labgrid, is the place acquired?",
  ENOTFOUND: "there is no such host",
};

export async function openRfc2217Port(url: string, listener: StreamListener): Promise<ByteStream> {
  for (let left = BUSY.tries - 1; ; left--) {
    try {
      return await openOnce(url, listener);
    } catch (error) {
      if (!(error instanceof PortBusyError) || left === 0) throw error;
      await sleep(BUSY.pauseMs);
    }
  }
}

/** pyserial's options after a question mark are let be, so that labgrid's form can be pasted. */
function addressOf(text: string): { host: string; port: number } {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== "rfc2217:" || !Number(url.port))
    throw new InputError(`--port ${text}: a port on a network is written rfc2217://HOST:PORT`);
  return { host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port) };
}

/** ser2net agrees to RFC 2217 before it opens the device, so the port is open only once a setting is confirmed. */
function openOnce(url: string, listener: StreamListener): Promise<ByteStream> {
  const socket = connect({ ...addressOf(url), noDelay: true });
  const reader = new TelnetReader((bytes) => socket.write(bytes));
  const stream: ByteStream = {
    write: (bytes) => void (socket.writable && socket.write(escapeData(bytes))),
    close: () => Promise.resolve(void socket.destroy()),
  };
  return new Promise((resolve, reject) => {
    let [isOpen, said] = [false, ""];
    const fail = (cause: string): void => {
      clearTimeout(timer);
      socket.destroy();
      if (isOpen) listener.onLost();
      else if (/in use/i.test(said)) reject(new PortBusyError(url));
      else
        reject(
          new JigError(
            `${url} cannot be opened: ${said.trim() ? `the server says: ${said.trim()}` : cause}`,
          ),
        );
    };
    const timer = setTimeout(
      () => fail(`no RFC 2217 server answered within ${OPEN_MS} ms`),
      OPEN_MS,
    );
    socket.on("error", ({ code = "", message }: NodeJS.ErrnoException) =>
      fail(CAUSES[code] ?? message),
    );
    socket.on("close", () => fail("the server hung up"));
    socket.on("data", (bytes) => {
      // A second write to a server that has hung up would fail before its reason has been read.
      socket.cork();
      process.nextTick(() => socket.uncork());
      const hadComPort = reader.hasComPort;
      const data = reader.read(bytes);
      if (isOpen) return listener.onData(data);
      said = (said + Buffer.from(data).toString("latin1")).slice(0, KEPT_BYTES);
      if (reader.hasComPort === false) return fail("the server speaks Telnet, but not RFC 2217");
      if (reader.hasComPort && !hadComPort) socket.write(PORT_SETTINGS);
      if (!reader.hasSetPort) return;
      isOpen = true;
      clearTimeout(timer);
      resolve(stream);
    });
    socket.write(GREETING);
  });
}
