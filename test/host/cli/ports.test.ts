/** Plans on serial ports, alone and side by side. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fetchEdid } from "../../../sim/parts/video-source.js";
import { panelbench, readRecord } from "../../cli.js";
import { scratchFile, scratchFolder } from "../../scratch.js";
import { canPlugIn, ends, PANEL, plugIn } from "../jig/transport/pseudo-port.js";

const BARE = { companion: false };

describe.runIf(canPlugIn)("on serial ports", () => {
  test("a plan measures through the monitors", async () => {
    const [bench, out] = [await plugIn(BARE), scratchFolder()];
    expect(await bench.run("run", ...PANEL, "--plan", "incoming", "--out", out)).toEqual(
      ends(0, "PASS"),
    );
    const current = readRecord(out).checks.find(({ name }) => name === "VDD current");
    expect(current.measured.mean).toBeCloseTo(1000 * bench.jig.model.panel.vddAmps, 0);
  });

  test("a plan waits for a real source, and fails if none reads", async () => {
    const bench = await plugIn();
    const plan = scratchFile("steps: [{power: on}, {expectRead: whole, withinMs: 1}]", "plan.yaml");
    expect(await bench.run("run", ...PANEL, "--plan", plan)).toEqual(
      ends(1, "FAIL the source reads"),
    );
    const { wires, clock } = bench.jig;
    wires.controls.VIDEO.watch((on) => on && clock.spawn(fetchEdid(wires.ddc, 100), () => {}));
    expect(await bench.run("run", ...PANEL, "--plan", plan)).toEqual(ends(0, "PASS"));
  });

  test("each jig gets its record, and no failure of one stops another", async () => {
    const [pulled, bad, good] = [await plugIn(BARE), await plugIn(BARE), await plugIn(BARE)];
    const out = scratchFolder();
    writeFileSync(join(out, "report.json"), "an earlier pass");
    pulled.whenLit(() => pulled.unplug());
    bad.jig.model.VDD.supplyVolts = 5;
    const others = [pulled.path, bad.path, join(out, "tty")].flatMap((path) => ["--port", path]);
    const serials = ["A", "B", "C", "D"].flatMap((serial) => ["--serial", serial]);
    const result = await good.run(
      "run",
      ...PANEL,
      "--cycles",
      "3",
      "--out",
      out,
      ...others,
      ...serials,
    );
    expect(result.status).toBe(3);
    expect(result.output).toMatch(
      /ERROR .* A .*lost.*\nFAIL .* B .*supply.*\nERROR .* C .*\nPASS .* D\n$/,
    );
    expect([1, 2, 3, 4].map((count) => readRecord(join(out, `${count}-tty`)))).toMatchObject([
      { serial: "A", outcome: "error" },
      { serial: "B", outcome: "fail" },
      { serial: "C", outcome: "error", evidence: "none" },
      { serial: "D", outcome: "pass", cycles: { completed: 3 } },
    ]);
    expect(existsSync(join(out, "report.json"))).toBe(false);

    const page = readFileSync(join(out, "summary.html"), "utf8");
    expect(page).toContain("2 ERROR, 1 FAIL, 1 PASS");
    const links = [...page.matchAll(/href="([^"]*)"/g)].map(([, path]) => path);
    expect(links.map((path) => existsSync(join(out, path)))).toEqual(Array(4).fill(true));
    const junit = readFileSync(join(out, "junit.xml"), "utf8");
    expect(
      [...junit.matchAll(/<testsuite name="\S+ (.) .*? failures="(\d+)" errors="(\d+)"/g)].map(
        ([, serial, failures, errors]) => [serial, failures > 0, errors > 0],
      ),
    ).toEqual([
      ["A", false, true],
      ["B", true, false],
      ["C", false, true],
      ["D", false, false],
    ]);
    // A later run on one jig must not leave this summary beside its own files.
    await good.run("run", ...PANEL, "--out", out);
    expect(existsSync(join(out, "summary.html"))).toBe(false);
  });

  test("they run at the same time, and Ctrl-C powers each down and leaves its reports", async () => {
    const [one, other, out] = [await plugIn(BARE), await plugIn(BARE), scratchFolder()];
    const plan = scratchFile("steps: [{power: on}, {waitMs: 3600000}]", "plan.yaml");
    let lit = 0;
    for (const bench of [one, other]) bench.whenLit(() => ++lit === 2 && one.child.kill("SIGINT"));
    const result = await one.spawn(
      "run",
      ...PANEL,
      "--plan",
      plan,
      "--out",
      out,
      "--port",
      other.path,
    );
    expect(result.status).toBe(130);
    for (const [at, { jig, evidence }] of [other, one].entries()) {
      expect(jig.wires.live()).toEqual([]);
      expect(evidence.finish().checks.filter(({ breaches }) => breaches > 0)).toEqual([]);
      expect(readFileSync(join(out, `${at + 1}-tty`, "junit.xml"), "utf8")).toContain(
        "interrupted",
      );
    }
  });
});

test("a jig without a record is still in the summary, and its serial number stays text", async () => {
  const [out, serial] = [scratchFolder(), '<b>&"'];
  const ports = ["./a", "./b"].flatMap((port) => ["--port", port, "--serial", serial]);
  expect((await panelbench("run", "--panel", "auto", "--out", out, ...ports)).status).toBe(3);
  const [page, junit] = ["summary.html", "junit.xml"].map((name) =>
    readFileSync(join(out, name), "utf8"),
  );
  expect(junit).toContain('<testsuites name="panelbench" tests="2" failures="0" errors="2"');
  expect(page).not.toContain("href");
  for (const text of [page, junit]) expect(text).toContain("&#60;b&#62;&#38;&#34;");
});

test.each([
  [["--port", "a", "--port", "a"], "given twice"],
  [["--port", "a", "--port", "auto"], "for a lone jig"],
  [["--port", "a", "--port", "b", "--serial", "1"], "found 1 for 2"],
  [["--serial", ""], "1 to 200 characters"],
  [["--gap", "T2"], "smoke has no sweep"],
  [["--plan", "margin", "--port", "a"], "give --outside-datasheet"],
  [["--plan", "margin", "--port", "a", "--port", "b"], "give --outside-datasheet"],
])("run %j is refused before any jig is touched", async (args, cause) => {
  const { status, stderr } = await panelbench("run", ...PANEL, ...args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
