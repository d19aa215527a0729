/** Here because it needs Linux's full device, and a symbolic link to it. */
import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { spawnPanelbench } from "../cli.js";
import { PANEL } from "../host/jig/transport/pseudo-port.js";
import { scratchFolder } from "../scratch.js";

test("a full disk loses the traces, but not the record", () => {
  const folder = scratchFolder();
  symlinkSync("/dev/full", join(folder, "wires.vcd.partial"));
  const { status, stderr } = spawnPanelbench("run", ...PANEL, "--no-companion", "--out", folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining("the disk is full; the reports")]);
  expect(readdirSync(folder).sort()).toEqual(["junit.xml", "report.html", "report.json"]);
});
