/** DDC in a capture of several files. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { hexRows } from "../../../../core/edid/blocks.js";
import { panelbench } from "../../../cli.js";
import { scratchFile, scratchFolder } from "../../../scratch.js";
import { csv } from "./captures.js";
import { Bus, EDID, PANEL } from "./ddc-bus.js";

test("check joins a run's two traces", async () => {
  const folder = scratchFolder();
  expect((await panelbench("run", "--panel", PANEL, "--out", folder)).status).toBe(0);
  const paths = ["wires.vcd", "ddc.vcd"].map((name) => join(folder, name));
  const { status, stdout } = await panelbench("check", ...paths, "--panel", PANEL);
  expect(status).toBe(0);
  expect(stdout).toMatch(/is the profile's\. It was read .* ms before VDD was up/);
  expect(stdout).not.toMatch(/only of the EDID|Not used/);
});

test("edid takes a file for each wire, unless they are of different times", async () => {
  const bus = new Bus().fetch(EDID);
  const fileOf = (name, wire, stepMs, fromMs = 0) => {
    const waves = { [name]: bus.waves({ riseUs: 0.3 })[wire] };
    return scratchFile(csv(waves, { stepMs, fromMs, toMs: fromMs + bus.us / 1000 }));
  };
  const clock = fileOf("CH2", "SCL", 0.001);
  const { stdout } = await panelbench("edid", fileOf("CH1", "SDA", 0.0008), clock, "--hex");
  expect(stdout).toBe(`${hexRows(EDID).join("\n")}\n`);
  const apart = await panelbench(
    "edid",
    fileOf("SDA", "SDA", 0.001, 500),
    fileOf("SCL", "SCL", 0.001),
  );
  expect([apart.status, apart.stderr]).toEqual([2, expect.stringContaining("one acquisition")]);
});
