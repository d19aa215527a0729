import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listSysfsPorts } from "../../../host/jig/transport/local-port.js";
import { startServer } from "../jig/rpc/rpc-client.js";
import { scratchFolder } from "../../scratch.js";
import { canPlugIn, PANEL, plugIn, profile } from "../jig/transport/pseudo-port.js";

test("only USB ports are listed from sysfs, with a serial number if they have one", () => {
  const ttys = scratchFolder();
  for (const name of ["ttyS0", "ttyACM0", "ttyACM1"])
    mkdirSync(join(ttys, name, "device"), { recursive: true });
  mkdirSync(join(ttys, "ttyACM2"));
  writeFileSync(join(ttys, "ttyACM0", "serial"), "JD7CDFA1000001\n");
  expect(listSysfsPorts(ttys)).toEqual([
    { path: "/dev/ttyACM0", serialNumber: "JD7CDFA1000001" },
    { path: "/dev/ttyACM1", serialNumber: undefined },
  ]);
});

test.runIf(canPlugIn)("jigs gives each one's state, and disturbs none that is in use", async () => {
  const [busy, faulted, lit] = [await plugIn(), await plugIn({ companion: false }), await plugIn()];
  const server = startServer(...PANEL, "--port", busy.path);
  await server.call("on");
  faulted.jig.model.VDD.supplyVolts = 5;
  await faulted.run("on", ...PANEL);
  await lit.run("on", ...PANEL);
  const others = [busy.path, faulted.path, "./nonesuch"].flatMap((path) => ["--port", path]);
  const list = (...args) => {
    faulted.isFound = false;
    return lit.run("jigs", ...others, ...args);
  };
  expect(JSON.parse((await list("--json")).output)).toMatchObject([
    { port: busy.path, busy: true },
    { busy: false, state: "off", profileId: profile.id, latched: { fault: "VddSupply" } },
    { busy: false, problem: expect.stringContaining("no such device") },
    { port: lit.path, busy: false, state: "lit", profileId: profile.id },
  ]);
  expect(await list()).toEqual({
    status: 0,
    output: expect.stringMatching(
      / yes +unknown[^]* no +off +B101EW05-V3 +fault 10: [^]* no +lit +B101/,
    ),
  });
  expect((await server.call("status")).state).toBe("lit");
  expect(lit.jig.wires.controls.LED_EN.value).toBe(true);
});
