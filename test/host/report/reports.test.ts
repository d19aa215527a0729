import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { findPlan } from "../../../host/plan/library.js";
import { findProfile } from "../../../core/profile/library.js";
import { figureText } from "../../../host/report/check-text.js";
import { htmlOf } from "../../../host/report/html.js";
import { junitOf } from "../../../host/report/junit.js";
import { layoutOf } from "../../../host/report/timing-layout.js";
import { runPlan, unreachedRecord } from "../../../host/jig/run/run-plan.js";
import { injectFault } from "../../../sim/faults.js";
import { VirtualJig } from "../../../sim/virtual-jig.js";
import { PANELS } from "../../profiles.js";

const HOSTILE = `</title><script>alert("x")</script>]]>&amp;'`;
const hasXmllint = !spawnSync("xmllint", ["--version"]).error;

/** As it is read back from report.json. */
async function recordOf(panel, { fault, companion = false, ...options } = {}) {
  const profile = typeof panel === "string" ? findProfile(panel) : panel;
  const jig = await VirtualJig.create(profile, { companion });
  if (fault) injectFault(jig, profile, fault);
  return JSON.parse(JSON.stringify(await runPlan(jig, { profile, ...options })));
}

function hostileRecord() {
  const profile = { ...findProfile("B101EW05-V3"), name: HOSTILE, source: HOSTILE };
  profile.sequence.gaps[0].label = "<b>";
  const plan = { ...findPlan("smoke"), name: HOSTILE };
  return recordOf(profile, { plan, serial: HOSTILE, station: "a\0\ud800\nb", fault: "vdd-slow" });
}

describe("the timing diagram", () => {
  test.each(PANELS)("has every gap of the %s between its own two edges", async (panel) => {
    const { timing, checks, profile } = await recordOf(panel);
    const { dimensions, rows } = layoutOf(timing, checks, profile);
    for (const { name, gap, measured, min } of checks.filter((check) => check.gap)) {
      const drawn = dimensions.filter(({ title }) => title === name);
      expect(drawn[0].ends.map(({ row }) => rows[row].wire)).toEqual(
        [gap.from, gap.to].map((edge) => edge.split(".")[0]),
      );
      expect(drawn[0].ends[0].x).toBeLessThan(drawn[0].ends[1].x);
      expect(Number(drawn[0].value)).toBeCloseTo(measured.mean, 1);
      expect(Math.min(...drawn.map(({ margin }) => Number(margin)))).toBeLessThan(
        measured.mean - min + 0.01,
      );
    }
    expect(new Set(dimensions.map(({ label }) => label)).size).toBeGreaterThan(13);
    const spanOf = ({ ends }) => ends.map(({ x }) => x);
    const overlap = (a, b) =>
      a.y === b.y && spanOf(a)[0] < spanOf(b)[1] && spanOf(b)[0] < spanOf(a)[1];
    expect(dimensions.filter((a) => dimensions.some((b) => a !== b && overlap(a, b)))).toEqual([]);
  });

  test("marks a broken gap in words, not by colour alone", async () => {
    const html = htmlOf(await recordOf("B101EW05-V3", { fault: "vdd-slow" }));
    expect(html.match(/<g class="gap fail".*\n.*/g)).toEqual([
      expect.stringMatching(/T1.* 25\.0\d.*−15\.0\d FAIL/),
    ]);
  });
});

describe("report.html", () => {
  test("holds the plots, the decoded EDID and the DDC log, and fetches nothing", async () => {
    const html = htmlOf(await recordOf("B101EW05-V3", { companion: true }));
    for (const text of ["VDD in V", "VLED fall in V", "VDD current in mA", "Backlight power in W"])
      expect(html).toContain(`aria-label="${text}"`);
    expect(html).toContain("1280x800 at 60.19 Hz, 71.20 MHz");
    expect(html).toMatch(/DDC log[^]*>0<\/td><td class="number">128</);
    expect(html).toContain("simulated. This is no evidence");
    expect(html).not.toMatch(/<script|<link|src=|href=|url\(|NaN|undefined|Infinity/);
  });

  test.each([
    ["vdd-overvolt", "FAIL <small>panel not judged</small>"],
    ["vdd-short", "FAIL"],
    ["controller-reset", "ERROR <small>panel not judged</small>"],
  ])("draws what there is after %s", async (fault, outcome) => {
    const record = await recordOf("B140RW01-V1", { fault });
    expect(htmlOf(record)).toContain(`<p class="outcome">${outcome}</p>`);
    expect(htmlOf(record)).not.toMatch(/NaN|undefined|Infinity/);
  });

  test("keeps a serial or a name as text", async () => {
    const html = htmlOf(await hostileRecord());
    expect(html).not.toMatch(/<script|<b><b>|\0/);
    expect(html).toContain("&#60;script&#62;alert(&#34;x&#34;)");
  });

  test("never rounds a value onto the other side of its limit", () => {
    const check = { min: 200, gap: {} };
    expect([199.9996, 199.996, 200.001].map((ms) => figureText(ms, check))).toEqual([
      "199.9996",
      "199.996",
      "200.00",
    ]);
  });
});

describe("junit.xml", () => {
  const totalsOf = (record) =>
    /<testsuite .*/
      .exec(junitOf(record))[0]
      .match(/(failures|errors|skipped)="\d+"/g)
      .join(" ");

  test("skips what was not measured, and is green for a pass alone", async () => {
    const pass = await recordOf("B101EW05-V3");
    expect(totalsOf(pass)).toBe('failures="0" errors="0" skipped="3"');
    expect(totalsOf({ ...pass, outcome: "fail" })).toContain('failures="1"');
    expect(totalsOf({ ...pass, outcome: "aborted" })).toContain('errors="1"');
    expect(totalsOf(unreachedRecord("COM3", new Error("gone"), pass))).toBe(
      'failures="0" errors="1" skipped="0"',
    );
  });

  test.runIf(hasXmllint || process.env.REQUIRE_TOOLS)(
    "gives an XML parser the same text back",
    async () => {
      const input = junitOf(await hostileRecord());
      const at = (path) =>
        spawnSync("xmllint", ["--xpath", `string(${path})`, "-"], {
          input,
          encoding: "utf8",
        }).stdout.trim();
      expect(at("//property[@name='serial']/@value")).toBe(HOSTILE);
      expect(at("//testsuite/@hostname")).toBe("a\ufffd\ufffd\nb");
      expect(at("//testcase[starts-with(@name, '<b> VDD')]/failure/@message")).toMatch(
        /^25\.0\d* ms in cycle 1.*0.5..10 ms/,
      );
      expect(at("count(//testcase) = //testsuite/@tests")).toBe("true");
    },
  );
});
