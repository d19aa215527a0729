/** The protocol, and servers that will not do. test/lab has the real ser2net. */
import { once } from "node:events";
import { createServer } from "node:net";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { openRfc2217Port } from "../../../../host/jig/transport/rfc2217-port.js";
import { escapeData, TelnetReader } from "../../../../host/jig/transport/telnet.js";

const [SE, SB, WILL, WONT, DO, DONT, IAC] = [240, 250, 251, 252, 253, 254, 255];
const NO_LISTENER = { onData() {}, onLost() {} };

test("any data comes through commands and subnegotiations, however the stream is cut", () => {
  const bytes = fc.array(fc.constantFrom(0, 13, 10, SE, SB, DO, IAC), { maxLength: 20 });
  const noise = fc.constantFrom(
    [],
    [IAC, 241],
    [IAC, WONT, IAC],
    [IAC, SB, 44, 107, IAC, IAC, IAC, SE],
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(noise, bytes)), fc.integer({ min: 1, max: 7 }), (parts, size) => {
      const stream = parts.flatMap(([command, data]) => [...command, ...escapeData(data)]);
      const reader = new TelnetReader(() => {});
      const read = [];
      for (let at = 0; at < stream.length; at += size)
        read.push(...reader.read(stream.slice(at, at + size)));
      expect(read).toEqual(parts.flatMap(([, data]) => data));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("an unknown option is refused, and neither an agreed one nor a refusal is answered", () => {
  const answers = [];
  const reader = new TelnetReader((bytes) => answers.push([...bytes]));
  reader.read([IAC, WILL, 1, IAC, DO, 24, IAC, DO, 0, IAC, WILL, 3, IAC, DONT, 1, IAC, DO, 44]);
  expect([answers, reader.hasComPort]).toEqual([
    [
      [IAC, DONT, 1],
      [IAC, WONT, 24],
    ],
    true,
  ]);
});

async function listening(onConnection) {
  const server = createServer((socket) => onConnection(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { server, url: `rfc2217://127.0.0.1:${server.address().port}` };
}

test("it switches DTR and RTS on and flow control off, without which a jig sends nothing", async () => {
  let heard = Buffer.of();
  const { url } = await listening((socket) => {
    socket.write(Buffer.of(IAC, DO, 44));
    socket.on("data", (bytes) => {
      heard = Buffer.concat([heard, bytes]);
      if (heard.includes(Buffer.of(5, 11, IAC, SE)))
        socket.write(Buffer.of(IAC, SB, 44, 102, 8, IAC, SE));
    });
  });
  await (await openRfc2217Port(`${url}?ign_set_control&timeout=3`, NO_LISTENER)).close();
  for (const value of [1, 8, 11])
    expect(heard.includes(Buffer.of(IAC, SB, 44, 5, value, IAC, SE))).toBe(true);
});

test.each([
  ["hangs up", (socket) => socket.resume().end(), "the server hung up"],
  [
    "names a cause",
    (socket) => socket.resume().end("Device open failure\r\n"),
    "says: Device open failure",
  ],
  ["is plain Telnet", (socket) => socket.write(Buffer.of(IAC, DONT, 44)), "not RFC 2217"],
])("a server that %s is the jig's error", async (_, onConnection, cause) => {
  await expect(
    openRfc2217Port((await listening(onConnection)).url, NO_LISTENER),
  ).rejects.toMatchObject({
    name: "JigError",
    message: expect.stringContaining(cause),
  });
});

test("a port on which nothing listens any more says so", async () => {
  const { server, url } = await listening(() => {});
  await once(server.close(), "close");
  await expect(openRfc2217Port(url, NO_LISTENER)).rejects.toThrow("is the place acquired?");
});

test.each([
  "rfc2217://",
  "rfc2217://host",
  "rfc2217://host:0",
  "rfc2217://host:70000",
  "socket://host:1",
])("%s is bad input", (url) =>
  expect(openRfc2217Port(url, NO_LISTENER)).rejects.toMatchObject({ name: "InputError" }),
);
