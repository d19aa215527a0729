/** A pass on generic gaps never reads like one by the datasheet. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { recordText } from "../../../host/cli/record-text.js";
import { profileFromEdid } from "../../../core/profile/from-edid.js";
import { htmlOf } from "../../../host/report/html.js";
import { junitOf, summaryJunitOf } from "../../../host/report/junit.js";
import { summaryHtmlOf } from "../../../host/report/summary.js";
import { runPlan } from "../../../host/jig/run/run-plan.js";
import { VirtualJig } from "../../../sim/virtual-jig.js";
import { panelbench, readRecord } from "../../cli.js";
import { fixtureEdid } from "../../made-up-edids.js";
import { scratchFile, scratchFolder } from "../../scratch.js";

const SENTENCE =
  /not a pass by the panel.{1,6}s datasheet: 12 of the 12 limits on gaps are generic/;
const draft = () =>
  profileFromEdid(fixtureEdid("oem-part-number"), {
    vdd: { min: 3, max: 3.6 },
    vled: { min: 7, max: 20 },
  });

/** The run of a draft of which only some gaps are still generic. */
async function runWith(isStillGeneric) {
  const profile = draft();
  for (const gap of profile.sequence.gaps) if (!isStillGeneric(gap)) gap.confidence = "printed";
  return runPlan(await VirtualJig.create(profile, { companion: false }), { profile });
}

test("run and check say so on the verdict line and in every file, and still exit 0", async () => {
  const panel = scratchFile(JSON.stringify(draft()), "mine.json");
  const [ran, checked] = [scratchFolder(), scratchFolder()];
  const commands = [
    [ran, "run", "--no-companion"],
    [checked, "check", join(ran, "wires.vcd")],
  ];
  for (const [folder, ...command] of commands) {
    const { status, stdout, stderr } = await panelbench(
      ...command,
      "--panel",
      panel,
      "--out",
      folder,
    );
    const [html, junit] = ["report.html", "junit.xml"].map((name) =>
      readFileSync(join(folder, name), "utf8"),
    );
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/^PASS on generic gaps {2}B160QAN/m);
    expect(readRecord(folder)).toMatchObject({ outcome: "pass", genericLimits: 12 });
    expect(html).toMatch(
      /<title>PASS on generic gaps[^]*<header class="warn">[^]*PASS <small>on generic gaps/,
    );
    expect(junit).toMatch(/failures="0" errors="0"[^]*"gaps by the datasheet" time="0"><skipped/);
    for (const text of [stdout, html, junit]) expect(text).toMatch(SENTENCE);
  }
});

test("one generic limit is enough, and shows in the summary of several jigs", async () => {
  const record = await runWith(({ from }) => from === "VDD.fall10");
  expect(record.genericLimits).toBe(1);
  expect(recordText(record)).toContain("1 of the 12 limits on gaps is generic");
  const results = [{ outcome: "pass", port: "one", record }];
  expect(summaryHtmlOf(results)).toMatch(/1 PASS \(1 on generic gaps\)[^]*>PASS on generic gaps</);
  expect(summaryJunitOf(results)).toContain("gaps by the datasheet");
  expect(recordText({ ...record, outcome: "fail", cause: "broken" })).toMatch(/^FAIL {2}B160QAN/m);
});

test("generic cautions take nothing from a pass by the datasheet's limits", async () => {
  const record = await runWith(({ severity }) => severity === "caution");
  expect(record).not.toHaveProperty("genericLimits");
  expect(recordText(record)).toMatch(/^PASS {2}B160QAN/m);
  expect(htmlOf(record) + junitOf(record)).not.toMatch(/on generic gaps|not a pass/);
});
