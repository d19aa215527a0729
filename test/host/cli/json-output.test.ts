/** With --json, the standard output is one JSON document, whatever happens. */
import { expect, test } from "vitest";
import { panelbench, readRecord } from "../../cli.js";
import { scratchFolder } from "../../scratch.js";

const PANEL = "--panel B101EW05-V3";

async function json(line, ...more) {
  const { status, stdout, stderr } = await panelbench(...line.split(" "), ...more, "--json");
  return { status, stderr, printed: JSON.parse(stdout) };
}

test("run prints the record that it writes, and its progress apart", async () => {
  const out = scratchFolder();
  const { status, printed, stderr } = await json(`run ${PANEL} --out`, out);
  expect([status, printed]).toEqual([0, readRecord(out)]);
  expect(stderr).toMatch(/^PASS /m);
});

test.each([
  ["run --panel nonesuch", 2, "input", "neither a file nor a known panel"],
  ["run", 2, "input", "required option '--panel"],
  [`run ${PANEL} --cycles 0`, 2, "input", "whole number"],
  [`run ${PANEL} --port ./nonesuch`, 3, "jig", "no such device"],
  [`run ${PANEL} --port ftp://host:21`, 2, "input", "rfc2217://HOST:PORT"],
  ["run --panel auto --attach B131HW02-V0", 1, "panel", "no EDID ROM answered"],
  ["status --port ./nonesuch", 3, "jig", "no such device"],
  [`dim 200 ${PANEL}`, 2, "input", "outside the range"],
  [`on ${PANEL} --attach B116XW02-V0`, 1, "panel", "not the profile's"],
  ["panels nonesuch", 2, "input", "nonesuch"],
  ["edid nonesuch.bin", 2, "input", "no such file"],
  [`check nonesuch.csv ${PANEL}`, 2, "input", "no such file"],
  [`optical nonesuch.csv ${PANEL}`, 2, "input", "no such file"],
  [`timing ${PANEL} --modeline x`, 2, "input", "odeline"],
  ["nonesuch", 2, "input", "unknown command"],
])("%s exits %i, with an error of the kind %s", async (line, code, kind, cause) => {
  const { status, printed, stderr } = await json(line);
  expect([status, printed.error]).toMatchObject([
    code,
    { kind, message: expect.stringContaining(cause) },
  ]);
  expect(stderr).toContain(cause);
});

test("a status with a latched fault keeps its fields beside the error", async () => {
  const { printed } = await json(`on ${PANEL} --attach B116XW02-V0`);
  expect(printed).toMatchObject({
    state: "off",
    fault: "WrongPanel",
    latched: printed.error.fault,
  });
});

test("a run on several ports prints a list, in their order", async () => {
  const { status, printed } = await json(
    "run --panel auto --port ./a --port ./b --serial 1 --serial 2",
  );
  expect([status, printed]).toMatchObject([
    3,
    ["./a", "./b"].map((port) => ({ outcome: "error", jig: { port }, error: { kind: "jig" } })),
  ]);
});
