import { expect, test } from "vitest";
import { withClient } from "../../host/jig/jig.js";
import { findProfile } from "../../core/profile/library.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { ENABLE_DEBUGGING, RESUME } from "../../sim/vm/debug-frames.js";

/** Its program is suspended before its first instruction. */
async function suspendedJig() {
  const jig = await VirtualJig.create(findProfile("B101EW05-V3"), { companion: false });
  const port = jig.controller.debugPort;
  port.send(ENABLE_DEBUGGING);
  jig.clock.runUntil(() => port.isSuspended);
  return { jig, port };
}

test("no time passes while the program is suspended, whoever runs the clock", async () => {
  const { jig, port } = await suspendedJig();
  const stoppedNs = jig.clock.nanos;
  const waits = [jig.drive(jig.bus.delay(10)), jig.clock.advanceUnpaused(10e6)];
  for (let turn = 0; turn < 100; turn++) await new Promise(setImmediate);
  expect(jig.clock.nanos).toBe(stoppedNs);
  port.send(RESUME);
  await Promise.all(waits);
  expect(jig.clock.nanos).toBeGreaterThanOrEqual(stoppedNs + 10e6);
});

test("a debugger that leaves while the controller boots does not leave the new program suspended", async () => {
  const { jig, port } = await suspendedJig();
  port.send(RESUME);
  jig.controller.reset();
  jig.detachDebugger();
  await jig.drive(jig.bus.delay(2000));
  expect(await withClient(jig, (client) => client.status())).toMatchObject({ state: "off" });
});
