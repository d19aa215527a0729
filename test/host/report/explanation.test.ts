import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { recordText } from "../../../host/cli/record-text.js";
import { faultError, faultJson } from "../../../core/client/faults.js";
import { PanelbenchFault as Fault } from "../../../core/generated/service.js";
import { findProfile } from "../../../core/profile/library.js";
import { explanationOf, splitBreaches } from "../../../host/report/explanation.js";
import { htmlOf } from "../../../host/report/html.js";
import { junitOf, summaryJunitOf } from "../../../host/report/junit.js";
import { summaryHtmlOf } from "../../../host/report/summary.js";
import { runPlan, unreachedRecord } from "../../../host/jig/run/run-plan.js";
import { injectFault, injectFaultNow } from "../../../sim/faults.js";
import { VirtualJig } from "../../../sim/virtual-jig.js";

const profile = findProfile("B101EW05-V3");
const BARE = { companion: false, monitors: false, isolator: false };
const CUT = "The jig cut the power to protect the panel";
const NEVER_POWERED = "The panel was never powered, so it was not judged.";
const NO_VERDICT = "no verdict on the panel";

/** A simulated VLED short, as it was recorded before there were explanations. */
const SHORT = JSON.parse(
  gunzipSync(readFileSync("test/fixtures/record-vled-short-v1.json.gz")).toString(),
);

async function run({ fault, parts = { companion: false }, prepare, ...options }) {
  const jig = await VirtualJig.create(profile, parts);
  if (fault) injectFault(jig, profile, fault);
  return runPlan(jig, { profile, ...options, ...prepare?.(jig) });
}

const labels = (checks) =>
  checks.filter(({ verdict }) => verdict === "fail").map(({ gap, name }) => gap?.label ?? name);

/** The short's record, with the first breach of one check replaced. */
function withBreach(label, firstBreach) {
  const checks = SHORT.checks.map((check) =>
    (check.gap?.label ?? check.name) === label
      ? { ...check, verdict: "fail", breaches: 1, firstBreach }
      : check,
  );
  return { ...SHORT, checks };
}

describe("a short", () => {
  test("is the cause, and the gaps that its cut broke are consequences", () => {
    const explanation = explanationOf(SHORT);
    expect(explanation).toMatchObject({
      headline: "VLED short circuit",
      cause: "VLED collapsed, as in a short (wanted 5.5 to 21 V, measured 0.142 V).",
      effect: expect.stringContaining(CUT),
      findings: [],
      notes: ["The simulator was given the fault vled-short: VLED is shorted."],
    });
    expect(labels(explanation.consequences)).toEqual(["VLED while lit", "T4", "T11"]);
  });

  test.each([
    ["the simulated wires", {}, ["T1"]],
    ["the companion's recording", { evidence: "jig", parts: {} }, ["T1", "T2"]],
    ["the event log", { evidence: "jig" }, ["T1", "T2"]],
  ])(
    "of VDD explains all that %s show of it, but not a slow rise before",
    async (_, options, earlier) => {
      const prepare = ({ model }) => void (model.VDD.riseMs = 60);
      const { headline, consequences, findings } = explanationOf(
        await run({ fault: "vdd-short", prepare, ...options }),
      );
      expect(headline).toBe("VDD short circuit");
      expect(labels(consequences)).toEqual(expect.arrayContaining(["T4", "T11"]));
      expect(labels(findings)).toEqual(earlier);
    },
  );

  test("in the second cycle does not excuse a slow fall in the first", async () => {
    const prepare = (jig) => {
      const { fallMs } = jig.model.VDD;
      jig.model.VDD.fallMs = 15;
      const onCycleDone = () => {
        jig.model.VDD.fallMs = fallMs;
        injectFault(jig, profile, "vdd-short");
      };
      return { onCycleDone };
    };
    const { consequences, findings } = explanationOf(await run({ cycles: 2, prepare }));
    expect(labels(findings)).toEqual(["T6"]);
    expect(labels(consequences)).toEqual(expect.arrayContaining(["T4", "T5", "T11"]));
  });

  test.each([
    ["a gap that was short well before the cut", "T10", { atMs: 2400, value: -1 }],
    ["a gap that was too long", "T10", { atMs: 2518, value: 200 }],
    ["the other rail's slow fall", "T6", { atMs: 2535, value: 15 }],
    ["the other rail's voltage", "VDD with video on", { atMs: 2516, value: 2.9 }],
    ["a voltage that was too high", "VLED at its highest", { atMs: 2460, value: 22 }],
  ])("does not excuse %s", (_, label, breach) => {
    const { findings } = explanationOf(withBreach(label, { cycle: 1, ...breach }));
    expect(labels(findings)).toEqual([label]);
  });

  test("excuses nothing of a cycle that was completed, even if the events are cut short", () => {
    const record = { ...SHORT, cycles: { asked: 2, completed: 1 } };
    expect(explanationOf(record).consequences).toEqual([]);
  });

  test("is split in the same way in a live cycle", () => {
    const { checks, timing, fault } = SHORT;
    expect(explanationOf(SHORT)).toMatchObject(splitBreaches(checks, timing, fault));
    expect(splitBreaches(checks, timing, undefined)).toMatchObject({
      effect: undefined,
      consequences: [],
      findings: explanationOf(SHORT).consequences,
    });
  });

  test("is not like a dark backlight, which gets no cut and excuses no gap", () => {
    const dark = faultJson({ count: 1, uptimeMs: 0, fault: Fault.BacklightDark });
    expect(splitBreaches(SHORT.checks, SHORT.timing, dark)).toMatchObject({
      effect: "The jig switched the panel off to protect it.",
      consequences: [],
    });
  });
});

describe("a refusal", () => {
  test.each([
    ["vdd-overvolt", "Wrong VDD supply"],
    ["wrong-panel", "Wrong panel"],
  ])("for %s heads the report, and the panel is not judged", async (fault, headline) => {
    const record = await run({ fault });
    expect(record.outcome).toBe("fail");
    expect(explanationOf(record)).toMatchObject({ headline, effect: NEVER_POWERED, findings: [] });
    expect(htmlOf(record)).toMatch(
      new RegExp(`<h1>${headline}</h1>[^]*FAIL <small>panel not judged`),
    );
    const withoutLog = { ...record, events: { entries: [], omitted: 0 } };
    expect(explanationOf(withoutLog).effect).not.toMatch(/never powered/);
  });

  test("of the second cycle does not say that the panel was never powered", async () => {
    const prepare = (jig) => ({ onCycleDone: () => injectFaultNow(jig, profile, "vdd-overvolt") });
    expect(explanationOf(await run({ cycles: 2, prepare }))).toMatchObject({
      headline: "Wrong VDD supply",
      effect: expect.stringContaining("had already been powered"),
      isUnjudged: false,
    });
  });

  test("is not claimed of a bare controller, which lets a wrong supply through", async () => {
    expect(explanationOf(await run({ fault: "vdd-overvolt", parts: BARE }))).toMatchObject({
      headline: "VDD too high",
      effect: "The jig switched the panel off to protect it.",
      consequences: [{ name: "VDD at its highest" }],
    });
  });
});

describe("an error", () => {
  test("of a bare controller that resets explains the gaps, and blames the jig", async () => {
    const explanation = explanationOf(await run({ fault: "controller-reset", parts: BARE }));
    expect(explanation).toMatchObject({ headline: "Controller reset", findings: [] });
    expect(explanation.effect).toMatch(
      /^The panel lost its power at once.*no verdict on the panel/,
    );
    expect(labels(explanation.consequences)).toEqual(["T4", "T11"]);
  });

  test("of a jig that has hung with its log does not claim an unpowered panel", async () => {
    const { effect } = explanationOf(await run({ fault: "controller-hang", evidence: "jig" }));
    expect(effect).toBe(`This is a problem of the jig, and ${NO_VERDICT}.`);
  });

  test("from a fault before the run is not headed as this panel's short", () => {
    const entry = { count: 1, uptimeMs: 0, fault: Fault.VledCollapsed };
    const error = new Error(`a fault was latched before this run: ${faultError(entry).message}`);
    const record = { ...unreachedRecord("COM3", error, { profile }), fault: faultJson(entry) };
    expect(explanationOf(record)).toMatchObject({
      headline: "Earlier fault still latched",
      effect: "The panel was never powered in this run, so it was not judged.",
      notes: ["The panel stays off until off --clear-fault."],
    });
  });

  test("in serving the EDID has the checks that it names as its consequences", () => {
    const name = "DDC late or stretched";
    const { fault, checks, ...rest } = withBreach(name, { cycle: 0, atMs: 0, value: 3 });
    const cause = `the jig did not serve the EDID properly (${name}); do the DDC wires rise too slowly for this clock?`;
    expect(fault).toBeDefined();
    expect(explanationOf({ ...rest, checks, outcome: "error", cause })).toMatchObject({
      headline: "EDID not served properly",
      consequences: [{ name }],
    });
  });
});

test.each([...Object.values(Fault).filter((fault) => Number(fault) > 0), 250])(
  "fault %i has a short headline, and a cause without advice",
  (fault) => {
    const entry = { count: 1, uptimeMs: 0, fault };
    const { name, message } = faultError(entry);
    const outcome = name === "JigError" ? "error" : "fail";
    const record = { ...SHORT, outcome, cause: message, fault: faultJson(entry) };
    const { headline, cause, effect } = explanationOf(record);
    expect(headline).toMatch(/^[A-Z].{5,26}$/);
    expect(cause).toMatch(/^[A-Z][^;]*\.$/);
    expect(effect.includes(NO_VERDICT)).toBe(outcome === "error");
  },
);

test.each([
  [
    "T4",
    { value: 120 },
    "T4 too short",
    "measured 120.00 ms in cycle 1, but must be at least 200 ms.",
  ],
  ["T1", { value: 25 }, "T1 too long", "but must be 0.5 to 10 ms."],
  ["T5", { value: -2 }, "T5 in the wrong order", "measured -2.00 ms"],
  ["T2", { cause: "no video on within 50 ms" }, "T2 not kept", ": no video on within 50 ms."],
  ["VDD at its highest", { value: 3.9 }, "VDD too high", "but must be at most 3.6 V."],
  ["PWM frequency", { value: 90 }, "PWM frequency too low", "measured 90 Hz"],
])("without a fault, a broken %s is the cause", (label, breach, headline, words) => {
  const checks = withBreach(label, { cycle: 1, atMs: 1, ...breach }).checks.filter(
    ({ gap, name }) => (gap?.label ?? name) === label,
  );
  const record = { ...SHORT, fault: undefined, checks, cause: `broken: ${checks[0].name}` };
  expect(explanationOf(record)).toMatchObject({
    headline,
    cause: expect.stringContaining(words),
    effect: undefined,
    consequences: [],
    findings: checks,
  });
});

describe("every output has the cause first, then its consequences, then the findings", () => {
  const record = withBreach("T1", { cycle: 1, atMs: 2260, value: 25 });
  const results = [{ port: "COM3", outcome: "fail", cause: record.cause, record }];
  const inOrder = new RegExp(
    `VLED short circuit[^]*${CUT}[^]*as a consequence[^]*LED_EN low to video off[^]*apart from that[^]*VDD at 10 % to VDD up`,
  );

  test.each([
    ["report.html", htmlOf(record)],
    ["a terminal", recordText(record, true)],
    ["a pipe", recordText(record)],
  ])("%s", (_, text) => expect(text).toMatch(inOrder));

  test("summary.html", () => {
    expect(summaryHtmlOf(results)).toMatch(
      new RegExp(`VLED short circuit.*${CUT}.*Also broken: T1 VDD at 10 % to VDD up\\.`),
    );
  });

  test.each([
    ["junit.xml", junitOf(record)],
    ["the summary's junit.xml", summaryJunitOf(results)],
  ])("%s, in which a consequence still fails", (_, xml) => {
    expect(xml).toMatch(new RegExp(`name="outcome".*<failure message="VLED short circuit.*${CUT}`));
    expect(xml).toMatch(/name="T4 .*<failure message="A consequence of “VLED short circuit”/);
    expect(xml).toMatch(/name="T1 .*<failure message="25 ms/);
  });

  test("but a jig whose files could not be written is summed up by that", () => {
    const failed = [{ ...results[0], outcome: "error", cause: "the disk is full" }];
    expect(summaryHtmlOf(failed)).toContain("the disk is full");
    expect(summaryJunitOf(failed)).toContain('<error message="the disk is full"');
  });
});
