import { describe, expect, test } from "vitest";
import { breachSpanOf } from "../../../host/checker/breach-span.js";
import { columnsOfText } from "../../../host/checker/excerpt/column-text.js";
import { findProfile } from "../../../core/profile/library.js";
import { htmlOf } from "../../../host/report/html.js";
import { RenewableChecker } from "../../../host/jig/run/renewable-checker.js";
import { runPlan } from "../../../host/jig/run/run-plan.js";
import { CONNECTOR_WIRES } from "../../../core/trace/trace.js";
import { injectFault } from "../../../sim/faults.js";
import { VirtualJig } from "../../../sim/virtual-jig.js";
import {
  board,
  checked,
  csv,
  EARLY_LIGHT,
  lines,
  noisy,
  sampled,
  T3,
  vcd,
  WIRES,
} from "../analysis/capture/captures.js";
import { goodCycle, pulses, railVoltsOf, samplesOf } from "../checker/traces.js";

const PROFILE = findProfile("B101EW05-V3");
const T1 = "VDD at 10 % to VDD up";
const T2 = "VDD up to video on";
const LOADED = "VDD with video on";

/** Judges [ms, wire, value] as a run does. */
function judged(samples) {
  const checker = new RenewableChecker(PROFILE, { railVolts: railVoltsOf(PROFILE) });
  const all = [...CONNECTOR_WIRES.map((wire) => [0, wire, 0]), ...samples];
  for (const [ms, wire, value] of all.sort(([a], [b]) => a - b))
    checker.change(Math.round(ms * 1e6), wire, value);
  return checker.finish((all.at(-1)[0] + 1000) * 1e6);
}

/** A good cycle that stays lit for `extraMs` more, with no PWM of its own. */
function longCycle(extraMs) {
  const times = Object.entries(goodCycle()).filter(([edge]) => !edge.startsWith("PWM"));
  return samplesOf(
    PROFILE,
    Object.fromEntries(times.map(([edge, ms]) => [edge, ms < 2000 ? ms : ms + extraMs])),
  );
}

async function runRecord(fault, { companion = false, ...options } = {}) {
  const jig = await VirtualJig.create(PROFILE, { companion });
  if (fault) injectFault(jig, PROFILE, fault);
  return JSON.parse(JSON.stringify(await runPlan(jig, { profile: PROFILE, ...options })));
}

/** The excerpt of a check, with each wire's columns and the time at which each begins. */
function excerptOf({ excerpts, checks }, name) {
  const excerpt = excerpts.find(({ breaches }) =>
    breaches.some(({ check }) => checks[check].name === name),
  );
  const waveform = (wire) => excerpt.waveforms.find((one) => one.wire === wire);
  const columns = (wire) => columnsOfText(waveform(wire).columns);
  const columnMs = (wire) => (excerpt.toMs - excerpt.fromMs) / columns(wire).length;
  const timesWhere = (wire, isWanted) => {
    const widthMs = columnMs(wire);
    return columns(wire).flatMap((column, at) =>
      column && isWanted(...column) ? excerpt.fromMs + at * widthMs : [],
    );
  };
  return { ...excerpt, waveform, columns, timesWhere };
}

/** The figure of a check, with its marks read off its own time axis. */
function pictureOf(record, name) {
  const html = htmlOf(record);
  expect(html).not.toMatch(/NaN|undefined|Infinity|<script/);
  const source = html
    .match(/<figure class="failure">[^]*?<\/figure>/g)
    .find((one) => one.includes(`${name}</b>`));
  const ticks = Array.from(
    source.matchAll(/class="time[^"]*" x="([^%]+)%"[^>]*>([^<]+)/g),
    ([, x, ms]) => [+x, +ms],
  );
  const [[x0, ms0], [x1, ms1]] = [ticks[0], ticks.at(-1)];
  const number = source.match(new RegExp(`"index">(\\d+)<((?!</p>).)*${name}</b>`))[1];
  const marks = source.match(new RegExp(`data-number="${number}".*`))[0];
  const msOf = (mark) => {
    const x = marks.match(new RegExp(`class="${mark}" x1="([^%"]+)%"`))?.[1];
    return x && ms0 + ((x - x0) * (ms1 - ms0)) / (x1 - x0);
  };
  return { source, fromMs: msOf("edge from"), toMs: msOf("edge to"), limitMs: msOf("limit") };
}

describe("a run's excerpts", () => {
  test("hold a failure in cycle 7, though many cycles follow it", () => {
    const cycles = Array.from({ length: 600 }, (_, at) => goodCycle(at * 3000));
    cycles[6]["VIDEO.on"] += 60;
    const judgement = judged(cycles.flatMap((times) => samplesOf(PROFILE, times)));
    const { timesWhere } = excerptOf(judgement, T2);
    expect(timesWhere("VIDEO", (least, most) => least < most)).toEqual([expect.closeTo(18_680, 0)]);
    expect(timesWhere("VDD", (least) => least > 1.65)[0]).toBeCloseTo(18_601, 0);
  });

  test("hold a glitch of one sample, which is judged only after minutes of noise", () => {
    const noise = Array.from({ length: 40_000 }, (_, at) => [
      1100 + 5 * at,
      "VDD",
      3.3 + (at % 3) / 100,
    ]);
    const glitch = [
      [5002, "VDD", 2.9],
      [5002.001, "VDD", 3.3],
    ];
    const { timesWhere } = excerptOf(judged([...longCycle(200_000), ...noise, ...glitch]), LOADED);
    expect(timesWhere("VDD", (least) => least === 2.9)[0]).toBeCloseTo(5002, 1);
    expect(timesWhere("VDD", (least) => least < 3).length).toBeLessThan(3);
  });

  test("hold the first pulses of a wrong duty that lasts for seconds at 20 kHz", () => {
    const pwm = pulses(920, [0.05, 50, 4000], [0.05, 2, 60_000], [0.05, 50, 18_000]);
    const { timesWhere, fromMs, toMs } = excerptOf(
      judged([...longCycle(3000), ...pwm]),
      "PWM duty",
    );
    expect(toMs - fromMs).toBeLessThan(0.2);
    const edgesUs = timesWhere("PWM", (least, most) => least < most).map(
      (ms) => Math.round((ms - 1120) * 1000) + 0,
    );
    expect(edgesUs).toEqual([-50, -25, 0, 1, 50, 51]);
  });

  test("give the frequency and duty of pulses that are too close to draw", () => {
    const times = {
      ...goodCycle(),
      "PWM.on": undefined,
      "PWM.off": undefined,
      "VLED.fall90": 2300,
      "VLED.fall10": 2302,
      "VIDEO.off": 2600,
      "VDD.fall90": 2620,
      "VDD.fall10": 2622,
    };
    const judgement = judged([...samplesOf(PROFILE, times), ...pulses(920, [0.05, 30, 22_000])]);
    const { waveform } = excerptOf(judgement, "PWM stops to VLED falling");
    expect(waveform("PWM").pulses).toEqual({ hertz: 20_000, highPercent: 30 });
  });

  test("are absent from a run that passes, and so is the section", async () => {
    const record = await runRecord();
    expect(record.outcome).toBe("pass");
    expect(record).not.toHaveProperty("excerpts");
    expect(htmlOf(record)).not.toContain('<section class="failures">');
  });
});

describe("a run's pictures", () => {
  test("come straight after the header, with the edges and the limit to scale", async () => {
    const record = await runRecord("vdd-slow");
    const { atMs, value } = record.checks.find(({ name }) => name === T1).firstBreach;
    expect(htmlOf(record).match(/<h2>(.*?)</)[1]).toBe("Failures, to scale");
    // A stored record has no excerpts.
    for (const one of [record, { ...record, excerpts: undefined }]) {
      expect(pictureOf(one, T1)).toMatchObject({
        fromMs: expect.closeTo(atMs - value, 2),
        toMs: expect.closeTo(atMs, 2),
        limitMs: expect.closeTo(atMs - value + 10, 2),
      });
    }
  });

  test("mark every broken check, and share a picture where the scale is alike", async () => {
    const { excerpts, checks } = await runRecord("vled-short", { companion: true });
    const marked = excerpts.flatMap(({ breaches }) => breaches.map(({ check }) => checks[check]));
    expect(new Set(marked)).toEqual(new Set(checks.filter(({ breaches }) => breaches > 0)));
    expect(excerpts).toHaveLength(2);
  });

  test("say that the companion's recording has only PWM's envelope", async () => {
    const record = await runRecord("vled-short", { companion: true, evidence: "jig" });
    expect(pictureOf(record, "VLED while lit").source).toContain("PWM is only an envelope");
  });

  test("have no ramp and no volts from the event log", async () => {
    const record = await runRecord("vdd-short", { evidence: "jig" });
    const name = "PWM stops to VLED falling";
    const shapes = excerptOf(record, name).columns("VLED").filter(Boolean).map(String);
    expect([...new Set(shapes)]).toEqual(["1,1", "0,1"]);
    expect(pictureOf(record, name).source).toContain("Only edges are known");
  });

  test("leave out a check that no wire shows", async () => {
    const record = await runRecord("vdd-overvolt", { companion: true });
    expect(record.checks.filter(({ verdict }) => verdict === "fail")).toHaveLength(1);
    expect(record).not.toHaveProperty("excerpts");
  });
});

describe("a capture's pictures", () => {
  test.each([
    ["volts", csv(board(EARLY_LIGHT))],
    ["logic levels", vcd(board(EARLY_LIGHT), { digital: WIRES })],
  ])("of %s have a gap's edges where its wires change", async (_, content) => {
    const record = await checked(content);
    const { fromMs, toMs, limitMs } = pictureOf(record, T3);
    expect([fromMs, toMs, limitMs]).toEqual([45, 165, 245].map((ms) => expect.closeTo(ms, 1)));
    expect(excerptOf(record, T3).timesWhere("LED_EN", (_, most) => most > 0.9)[0]).toBeCloseTo(
      164.8,
      0,
    );
  });

  test("show a glitch of one sample, above its limit line", async () => {
    const { VDD, VIDEO } = board();
    const waves = { VDD: (ms) => (ms === 60 ? 4.2 : VDD(ms)), VIDEO };
    const record = await checked(csv(waves, { stepMs: 0.005, toMs: 100 }));
    const { source, fromMs } = pictureOf(record, LOADED);
    expect(fromMs).toBeCloseTo(60, 2);
    const ys = source
      .match(/data-wire="VDD" d="(.*?)"/)[1]
      .match(/(?<=V)[\d.]+/g)
      .map(Number);
    const limitY = Number(source.match(/class="limit" x1="0" x2="100%" y1="(.*?)"/)[1]);
    const [peakY, restY] = [Math.min(...ys), Math.max(...ys)];
    expect((restY - limitY) / (restY - peakY)).toBeCloseTo((3.6 - 3.3) / (4.2 - 3.3), 2);
  });

  test("show a spike that only a peak detector's most holds", async () => {
    const { VDD, VIDEO } = board();
    const rows = sampled({ VDD, VIDEO }, { stepMs: 0.5, toMs: 200 }).map(([ms, vdd, video]) =>
      String([ms / 1000, vdd, ms === 100 ? 4.5 : vdd, video, video]),
    );
    const record = await checked(lines("Time (s),VDD MIN,VDD MAX,VIDEO MIN,VIDEO MAX", rows));
    const times = excerptOf(record, LOADED).timesWhere(
      "VDD",
      (least, most) => least === 3.3 && most === 4.5,
    );
    expect([times[0], times.at(-1)]).toEqual([100, 100.5].map((ms) => expect.closeTo(ms, 1)));
  });

  test("mark only the limit of an edge that never comes", async () => {
    const { VDD } = board();
    const picture = pictureOf(await checked(csv({ VDD, VIDEO: () => 0 })), T2);
    expect(picture.toMs).toBeUndefined();
    expect(picture.limitMs - picture.fromMs).toBeCloseTo(50, 2);
  });

  test("mark one period of PWM that is too slow, and the longest that is allowed", async () => {
    const record = await checked(vcd(board({ hertz: 50 }), { digital: WIRES }));
    const { fromMs, toMs, limitMs } = pictureOf(record, "PWM frequency");
    expect(toMs - fromMs).toBeCloseTo(20, 1);
    expect(limitMs - fromMs).toBeCloseTo(1000 / record.check("PWM frequency").min, 1);
  });

  test("give no time to a level that is wrong throughout", async () => {
    const record = await checked(csv({ VDD: board({ vdd: 2.5 }).VDD }));
    const { source, fromMs } = pictureOf(record, "VDD once settled");
    expect(fromMs).toBeUndefined();
    expect(source).toContain("min 3 V");
  });

  test("take under 100 KB of the record, however noisy and broken the board", async () => {
    const broken = {
      vledOn: 10,
      pwmOn: 5,
      ledOn: 8,
      videoOn: 150,
      rampMs: 30,
      vdd: 3.9,
      vled: 24,
      logic: 2,
      vledOff: 380,
      videoOff: 410,
    };
    const waves = Object.entries(board(broken)).map(([wire, wave], seed) => [
      wire,
      noisy(wave, 0.03, { seed: seed + 1 }),
    ]);
    const record = await checked(csv(Object.fromEntries(waves), { stepMs: 0.05 }));
    expect(record.failed.length).toBeGreaterThan(10);
    expect(JSON.stringify({ excerpts: record.excerpts }, null, 2).length).toBeLessThan(100_000);
    for (const name of record.failed) pictureOf(record, name);
  });

  test("keep a gap's label as text", async () => {
    const record = await checked(csv(board(EARLY_LIGHT)));
    record.check(T3).gap.label = '"><script>';
    expect(pictureOf(record, T3).source).toContain("&#34;&#62;&#60;script&#62;");
  });
});

test.each([
  ["a forbidden state", { max: 0 }, { value: 5 }, [100, 105]],
  ["a low that is too short", { min: 100 }, { value: 5 }, [95, 100]],
  ["a logged ramp", { gap: {}, max: 10 }, { cause: "60 ms from switching to its end" }, [40, 100]],
])("the span of %s runs from its start to its end", (_, check, breach, [fromMs, toMs]) => {
  const firstBreach = { atMs: 100, ...breach };
  expect(breachSpanOf({ unit: "ms", ...check, firstBreach })).toEqual({ fromMs, toMs });
});
