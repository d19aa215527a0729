import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { panelbench, readRecord } from "../../../cli.js";
import { edidOfBlocks } from "../../../edids.js";
import { canPlugIn, MS, PANEL, plugIn, profile } from "../transport/pseudo-port.js";
import { scratchFolder } from "../../../scratch.js";
import { brokenChecks } from "../session/sessions.js";
import { startServer } from "./rpc-client.js";

async function judged(folder, panel) {
  const { stdout } = await panelbench(
    "check",
    join(folder, "wires.vcd"),
    "--panel",
    panel,
    "--json",
  );
  const { outcome, cycles, checks } = JSON.parse(stdout);
  const unmeasured = checks.filter(({ gap, verdict }) => gap && verdict === "not-measured");
  return { outcome, cycles: cycles.seen, unmeasured: unmeasured.map(({ name }) => name) };
}

test("a whole session, ended with the panel lit, leaves wires that pass", async () => {
  const out = scratchFolder();
  const server = startServer("--out", out, "--station", "bench 2");
  expect(await server.call("hello")).toMatchObject({
    panelbenchVersion: JSON.parse(readFileSync("package.json", "utf8")).version,
    firmwareVersion: expect.stringMatching(/^\d/),
    rpcVersion: 1,
    jig: "simulator",
  });
  await server.call("select", { panel: "B116XW02-V0" });
  const { uptimeMs } = await server.call("on");
  const full = await server.call("measure");
  await server.call("dim", { percent: 50, scale: "duty", dcr: false });
  expect((await server.call("measure")).VLED.watts / full.VLED.watts).toBeCloseTo(0.5, 1);
  const status = await server.call("wait", { ms: 10_000 });
  expect([status.state, status.uptimeMs - uptimeMs > 10_000]).toEqual(["lit", true]);

  const record = await server.call("run", { plan: { steps: [{ power: "on" }] }, serial: "A1" });
  expect(record).toMatchObject({ outcome: "pass", serial: "A1", station: "bench 2" });
  const shares = server.messages.map(({ method, params }) => method === "progress" && params.share);
  expect(shares.at(-1)).toBe(1);
  await server.call("on");
  expect(await server.end()).toBe(0);
  expect(await judged(out, "B116XW02-V0")).toEqual({ outcome: "pass", cycles: 3, unmeasured: [] });
  const [run, ...traces] = readdirSync(out);
  expect([readRecord(join(out, run)), traces]).toEqual([record, ["ddc.vcd", "wires.vcd"]]);
});

test("status has the fields of status --json", async () => {
  const printed = JSON.parse((await panelbench("status", ...PANEL, "--json")).stdout);
  const status = await startServer(...PANEL).call("status");
  expect(Object.keys(status)).toEqual(Object.keys(printed));
});

test("a profile and an EDID may be given whole, as over ssh", async () => {
  const server = startServer();
  const edidHex = Buffer.from(edidOfBlocks(2)).toString("hex");
  const panel = JSON.parse(readFileSync(`panels/${profile.id}.json`, "utf8"));
  await server.call("select", { panel: { ...panel, id: "mine" }, edidHex });
  expect((await server.call("on")).profileId).toBe("mine");
  expect((await server.call("fetchEdid")).edidHex).toBe(edidHex.toUpperCase());
  expect(
    (await server.send("serveEdid", { edidHex: `${edidHex.slice(0, -2)}zz` })).error,
  ).toMatchObject({
    data: { kind: "input" },
  });
});

test("a fault is a notification, and an error that blames the right party", async () => {
  const server = startServer(...PANEL);
  for (const [name, kind, fault] of [
    ["vdd-overvolt", "panel", "VddSupply"],
    ["pwm-short", "jig", "PwmHeldLow"],
  ]) {
    await server.call("injectFault", { name });
    const answers = [await server.send("on"), await server.send("wait", { ms: 1000 })];
    const { error } = answers.find((answer) => answer.error);
    const { params } = await server.next(({ method }) => method === "fault");
    expect([error.data, params.fault]).toEqual([{ kind, fault: params }, fault]);
    expect((await server.call("faults")).at(-1)).toEqual(params);
    await server.call("reset");
  }
});

test("no bad line harms the lit panel, and each gets its error", async () => {
  const server = startServer(...PANEL, "--no-companion");
  await server.call("on");
  const request = (fields) => JSON.stringify({ jsonrpc: "2.0", id: "x", method: "off", ...fields });
  for (const [line, id, code, cause] of [
    ["{", null, -32700, "not JSON"],
    [Buffer.of(0xff, 0xfe, 0, 1), null, -32700, "not JSON"],
    ["[".repeat(500_000), null, -32700, "not JSON"],
    ["null", null, -32600, "the request"],
    ["[]", null, -32600, "a batch has 1 to"],
    [request({ pad: "x".repeat(3_000_000) }), null, -32600, "longer than 1024 KB"],
    [request({ jsonrpc: "1.0" }), "x", -32600, "jsonrpc"],
    [request({ id: {} }), null, -32600, "id"],
    [request({ method: "constructor" }), "x", -32601, "there is no method"],
    [request({ params: [true] }), "x", -32602, "by its name"],
    [request({ params: "now" }), "x", -32602, "expected object"],
    [request({ params: { clear: true } }), "x", -32602, '"clear"'],
    [request({ method: "dim", params: { percent: "50" } }), "x", -32602, "percent"],
    [request({ method: "wait" }), "x", -32602, "ms: is missing"],
    [
      request({ method: "run", params: { plan: { steps: [{ jump: 1 }] } } }),
      "x",
      -32602,
      "steps[0]",
    ],
    [request({ method: "select", params: { panel: { id: 1 } } }), "x", -32602, "panel: "],
  ]) {
    server.write(line);
    server.write("\n");
    expect(await server.next(), String(line).slice(0, 80)).toEqual({
      jsonrpc: "2.0",
      id,
      error: { code, message: expect.stringContaining(cause), data: { kind: "input" } },
    });
  }
  expect(await server.call("status")).toMatchObject({ state: "lit", pwm: { dutyPercent: 100 } });
  expect([server.messages, await server.end()]).toEqual([[], 0]);
});

test("it reads a BOM, CRLF, blank lines, a batch, a request without an id, and a last line cut short", async () => {
  const server = startServer(...PANEL, "--no-companion");
  const request = (method, id) => JSON.stringify({ jsonrpc: "2.0", id, method, params: [] });
  server.write(
    `\ufeff${request("on")}\r\n\r\n[${request("status", 0)},${request("faults")},7]\r\n`,
  );
  expect(await server.next()).toMatchObject([
    { id: 0, result: { state: "lit" } },
    { id: null, error: { code: -32600 } },
  ]);
  server.write(request("faults", "last"));
  expect(await server.end()).toBe(0);
  expect(server.messages).toMatchObject([{ id: "last", result: [] }]);
});

test("off overtakes a long wait, even when no more requests are taken", async () => {
  const server = startServer(...PANEL, "--no-companion");
  await server.call("on");
  const request = JSON.stringify({ jsonrpc: "2.0", method: "wait", params: { ms: 86_400_000 } });
  server.write(`${request}\n`.repeat(1000));
  expect((await server.send("status")).error.message).toContain("1000 requests are waiting");
  expect((await server.call("off")).state).toBe("off");
});

const endings = { "the end of its input": (child) => child.stdin.end() };
if (process.platform !== "win32") {
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"])
    endings[signal] = (child) => child.kill(signal);
}

test.each(Object.keys(endings))("%s ends a wait, and powers down in order", async (name) => {
  const out = scratchFolder();
  const server = startServer(...PANEL, "--no-companion", "--out", out);
  await server.call("on");
  const waited = server.send("wait", { ms: 86_400_000 });
  await server.call("hello");
  endings[name](server.child);
  expect([await server.exited, (await waited).error.message]).toEqual([
    0,
    expect.stringContaining("called off"),
  ]);
  expect(await judged(out, profile.id)).toMatchObject({ outcome: "pass", cycles: 1 });
});

test.each([
  [["--panel", "nonesuch"], 2, "input"],
  [["--port", "./nonesuch"], 3, "jig"],
])("with %j it says why in JSON, and exits", async (args, code, kind) => {
  const server = startServer(...args);
  expect(await server.exited).toBe(code);
  expect(server.messages).toMatchObject([{ id: null, error: { data: { kind } } }]);
});

describe.runIf(canPlugIn)("on a serial port", () => {
  test("killed outright, it leaves the lease to power down in order, and the next one goes on", async () => {
    const bench = await plugIn();
    const server = startServer(...PANEL, "--port", bench.path);
    await server.call("on");
    server.child.kill("SIGKILL");
    await server.exited;
    bench.jig.clock.advance(4000 * MS);
    expect(bench.jig.wires.live()).toEqual([]);

    bench.isFound = false;
    const next = startServer(...PANEL, "--port", bench.path);
    expect((await next.call("on")).state).toBe("lit");
    expect(next.messages.map(({ method }) => method)).toEqual(["fault", "note"]);
    expect(await next.end()).toBe(0);
    bench.jig.clock.advance(100 * MS);
    expect([bench.jig.wires.live(), brokenChecks(bench.evidence)]).toEqual([[], []]);
  });

  test("a pulled cable is told without a call, fails each call, and exits 3", async () => {
    const bench = await plugIn({ companion: false });
    const server = startServer(...PANEL, "--port", bench.path);
    await server.call("on");
    bench.unplug();
    expect(await server.next()).toMatchObject({ method: "error", params: { kind: "jig" } });
    for (const method of ["status", "off"])
      expect((await server.send(method)).error).toMatchObject({ data: { kind: "jig" } });
    expect(await server.end()).toBe(3);
  });
});
