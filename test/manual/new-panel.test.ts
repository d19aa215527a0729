import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { parseEdid } from "../../core/edid/parse.js";
import { encodeProfile } from "../../core/client/encode-profile.js";
import { profileFromEdid } from "../../core/profile/from-edid.js";
import { findProfile } from "../../core/profile/library.js";
import { edidOf } from "../../core/profile/parse.js";
import { panelbench, readRecord } from "../cli.js";
import { corpus, edidOfBlocks, hasSamples, NEEDS_SAMPLES } from "../edids.js";
import { PANELS } from "../profiles.js";
import { scratchFile, scratchFolder } from "../scratch.js";

const STATED = { vdd: { min: 3, max: 3.6 }, vled: { min: 7, max: 20 } };

test("a sixth panel goes from a pasted EDID to a passing run, by the guide alone", () => {
  const guide = readFileSync("docs/guides/add-a-panel.md", "utf8");
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "pasted.txt"), /```text\n([^]*?)```/.exec(guide)[1]);
  // As far as the draft goes. The tests of the manual follow the whole page.
  const draftSteps = guide.slice(0, guide.indexOf("```yaml"));
  const outputs = [...draftSteps.matchAll(/^\$ npx panelbench (.*)/gm)].map(([, line]) => {
    const run = spawnSync(process.execPath, [resolve("bin/panelbench.js"), ...line.split(" ")], {
      cwd,
      encoding: "utf8",
    });
    expect(run.status, run.stderr).toBe(0);
    return run.stdout;
  });
  expect(outputs[2]).toMatch(
    /Not from a datasheet[^]*VDD down to VDD at 10 % +>= 1000 +limit +generic/,
  );
  expect(outputs[3]).toContain("gaps are generic, and not from this panel's datasheet");
  expect(readRecord(join(cwd, "results"))).toMatchObject({
    outcome: "pass",
    profile: {
      id: "EX101WS1",
      video: { width: 1024, height: 600 },
      ratings: { vled: { volts: STATED.vled } },
    },
  });
  const { $schema } = JSON.parse(readFileSync(join(cwd, "mine.json"), "utf8"));
  expect(existsSync(resolve(cwd, decodeURI($schema)))).toBe(true);
});

test.each(PANELS)("a profile made from the %s's EDID has that panel's link", (panel) => {
  const own = findProfile(panel);
  const { type, channels, lanes } = own.link;
  expect(profileFromEdid(edidOf(own), STATED).link).toMatchObject({
    type,
    ...(lanes ? { lanes } : { channels }),
  });
});

test("no voltage is guessed, and no file is overwritten", async () => {
  const [edid, out] = [scratchFile(edidOfBlocks(1)), join(scratchFolder(), "mine.json")];
  const make = (...flags) => panelbench("panels", "new", "--edid", edid, "--out", out, ...flags);
  expect(await make("--vdd", "3.3")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("give --vdd and --vled"),
  });
  expect((await make("--vdd", "12", "--vled", "3.3")).stderr).toContain("are the two swapped?");
  expect((await make("--vdd", "5", "--vled", "12")).stderr).toContain(
    "B116XW02-V0, whose datasheet allows --vdd 3..3.6",
  );
  expect((await make("--vdd", "3,3 V", "--vled", "6-21")).status).toBe(0);
  expect((await make("--vdd", "3.3", "--vled", "12")).stderr).toContain("exists already");
  expect(findProfile(out).ratings).toMatchObject({
    vdd: { volts: { min: 3.135, typ: 3.3, max: 3.465 } },
    vled: { volts: { min: 6, max: 21 } },
  });
});

test("panels shows a profile as a datasheet would", async () => {
  expect((await panelbench("panels", "B140RW01-V1")).stdout).toMatch(
    /Absolute ratings[^]*VDD current +- +364 +467 +mA[^]*T2 .* inferred[^]*each channel[^]*Clock +50 +53 +80 +MHz[^]*Contrast +300 +400[^]*Connector/,
  );
});

test.runIf(hasSamples)(
  `each EDID of the corpus gives a profile that the jig takes (${NEEDS_SAMPLES})`,
  () => {
    const whole = corpus().filter(([, dump]) => dump.length >= 128 * (1 + dump[126]));
    expect(whole.length).toBeGreaterThan(0.99 * corpus().length);
    for (const [name, dump] of whole) {
      const profile = profileFromEdid(parseEdid(dump).bytes, STATED);
      expect(encodeProfile(profile).length, name).toBeLessThanOrEqual(1536);
    }
  },
);
