import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { vcdPieces } from "../../../host/ui/waveform-store/vcd-export.js";
import { Waveforms } from "../../../host/ui/waveform-store/waveforms.js";

function oneLane(samples, { capacity = 1e9, kind = "analogue" } = {}) {
  const waveforms = new Waveforms(capacity);
  onTestFinished(() => waveforms.close());
  const signal = waveforms.addLane({ name: "VDD", kind });
  for (const [timeNs, value] of samples) signal.add(timeNs, value);
  const view = (span, columns = 800, cursorsNs = []) =>
    waveforms.window({ span, columns, cursorsNs });
  return { waveforms, signal, view, lane: (...query) => view(...query).lanes[0] };
}

function* noisyRail(count, glitchAt = -1) {
  for (let at = 0; at < count; at++)
    yield [1000 * at, at === glitchAt ? 0.5 : 3.25 + ((at * 7) % 5) / 64];
}

function* pwm(periods, periodNs, highNs) {
  for (let at = 0; at < periods; at++)
    yield* [
      [at * periodNs, 1],
      [at * periodNs + highNs, 0],
    ];
}

test.each([0, 1, 63, 64, 4095, 4096, 123_457, 299_999])(
  "a glitch of one sample, number %i of 300,000, shows in its place at every zoom",
  (glitchAt) => {
    const { lane } = oneLane(noisyRail(300_000, glitchAt));
    const glitchNs = 1000 * glitchAt;
    for (let spanNs = 50; spanNs < 1e11; spanNs *= 1.7) {
      const fromNs = glitchNs - 0.37 * spanNs;
      const low = lane({ fromNs, toNs: fromNs + spanNs }).columns.filter(({ min }) => min === 0.5);
      expect(Math.abs(low[0]?.at - 0.37 * 800)).toBeLessThanOrEqual(1);
    }
  },
);

test("any window has the extremes, the ends and the cursors' values that the samples have", () => {
  const steps = fc.sample(
    fc.tuple(fc.constantFrom(0, 1, 1, 2, 3, 50, 9000), fc.integer({ min: -999, max: 999 })),
    { numRuns: 30_000, seed: 1 },
  );
  let timeNs = -2e6;
  const samples = steps.map(([stepNs, value]) => [(timeNs += stepNs), value]);
  const { lane } = oneLane(samples);
  const valueAt = (atNs) =>
    atNs > timeNs ? null : (samples.findLast(([one]) => one <= atNs)?.[1] ?? null);
  const property = (fromNs, power, columns) => {
    const toNs = fromNs + Math.round(10 ** power);
    const shown = lane({ fromNs, toNs }, columns, [fromNs, toNs]);
    const inside = samples.filter(([one]) => one > fromNs && one <= toNs).map(([, value]) => value);
    const values = [valueAt(fromNs) ?? [], inside].flat();
    const drawn = [
      shown.first ?? [],
      ...shown.columns.flatMap(({ min, max }) => [min, max]),
    ].flat();
    expect([Math.min(...drawn), Math.max(...drawn)]).toEqual([
      Math.min(...values),
      Math.max(...values),
    ]);
    expect(shown.atCursors).toEqual([valueAt(fromNs), valueAt(toNs)]);
    expect(shown.columns.at(-1)?.last ?? shown.first).toBe(values.at(-1) ?? null);
  };
  const inputs = [
    fc.integer({ min: -3e6, max: timeNs }),
    fc.double({ min: 0, max: 8, noNaN: true }),
    fc.integer({ min: 1, max: 2000 }),
  ] as const;
  fc.assert(fc.property(...inputs, property), { numRuns: 150, seed: 2 });
});

test.each([3e6, 1e8, 5e9])(
  "PWM in a window of %i ns is a band without holes, whose mean is the duty",
  (toNs) => {
    const { lane } = oneLane(pwm(100_000, 50_000, 15_000), { kind: "digital" });
    const { columns } = lane({ fromNs: 0, toNs }, 20);
    expect(columns.map(({ at, min, max }) => [at, min, max])).toEqual(
      Array.from({ length: 20 }, (_, at) => [at, 0, 1]),
    );
    for (const { mean } of columns) expect(mean).toBeCloseTo(0.3, 1.7);
  },
);

test("close up, each edge has its own column and its exact time", () => {
  const { lane } = oneLane(pwm(10_000, 50_000, 15_001), { kind: "digital" });
  const { first, columns } = lane({ fromNs: 99_990_000, toNs: 100_060_000 });
  expect([first, ...columns.map(({ edgeNs, last, mean }) => [edgeNs, last, mean])]).toEqual([
    0,
    [100_000_000, 1, undefined],
    [100_015_001, 0, undefined],
    [100_050_000, 1, undefined],
  ]);
});

test("what is not known is null, and so is all before the start and after the end", () => {
  const { lane } = oneLane([
    [100, 1],
    [200, NaN],
    [300, 2],
    [400, 2],
  ]);
  const { first, columns, endNs } = lane({ fromNs: 0, toNs: 500 }, 500);
  expect([first, columns.map(({ last }) => last), endNs]).toEqual([null, [1, null, 2], 400]);
  expect(lane("all", 10, [250, 401]).atCursors).toEqual([null, null]);
});

test("past its capacity the oldest samples go, and the viewer is told", () => {
  const { view } = oneLane(noisyRail(500_000, 499_000), { capacity: 100_000 });
  const { whole, notes, lanes } = view("all");
  expect(whole.fromNs).toBeGreaterThan(3e8);
  expect(notes).toEqual([expect.stringContaining("oldest samples")]);
  expect(Math.min(...lanes[0].columns.map(({ min }) => min))).toBe(0.5);
  expect(view({ fromNs: 0, toNs: 1e8 }).lanes[0]).toMatchObject({ first: null, columns: [] });
});

test("a temporary folder that takes nothing costs only the older samples", () => {
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, "package.json/none");
  const { whole, notes } = oneLane(noisyRail(10_000)).view("all");
  expect([whole, notes.length]).toEqual([{ fromNs: 8_192_000, toNs: 9_999_000 }, 1]);
});

test("transfers that are too close to tell apart are counted", () => {
  const { waveforms, view } = oneLane([
    [0, 0],
    [1e9, 0],
  ]);
  waveforms.addTransfers(
    [1e6, 1.1e6, 1.2e6, 5e8].map((fromNs) => ({
      fromNs,
      toNs: fromNs + 5e4,
      words: `at ${fromNs}`,
    })),
  );
  const wordsIn = (span) => view(span).transfers.map(({ words }) => words);
  expect(wordsIn("all")).toEqual(["3 transfers", "at 500000000"]);
  expect(wordsIn({ fromNs: 1.08e6, toNs: 2e6 })).toEqual(["at 1100000", "at 1200000"]);
});

test("a dump holds every sample of the stretch, from time 0, under names that a reader takes", () => {
  const { waveforms } = oneLane([
    [-500, 0],
    [-100, 3.3],
    [50, 1.25],
    [900, 0],
  ]);
  const probe = waveforms.addLane({ name: "CH 4 $end", kind: "digital" });
  for (const [timeNs, value] of [
    [-500, 1],
    [0, 0],
    [70, 0],
  ])
    probe.add(timeNs, value);
  const [header, body] = [...vcdPieces(waveforms, { fromNs: -200, toNs: 100 })]
    .join("")
    .split("$enddefinitions $end\n");
  expect(header).toContain("$var real 64 a VDD $end\n$var wire 1 b CH_4_end $end");
  expect(body.split("\n").join(" ")).toBe(
    "#0 r0 a 1b #100 r3.3 a #200 0b #250 r1.25 a #270 xb #300 ",
  );
});

test("a dump is of the samples as they stood when it began", () => {
  const { waveforms, signal } = oneLane(pwm(20_000, 1000, 300), { kind: "digital" });
  const pieces = vcdPieces(waveforms, { fromNs: 0, toNs: Infinity });
  const first = pieces.next().value;
  for (const [timeNs, value] of pwm(5000, 1000, 300)) signal.add(2e7 + timeNs, value);
  expect([first, ...pieces].join("").match(/^1a$/gm)).toHaveLength(20_000);
});

test("a lane keeps its scale at any zoom, whatever is off the instrument's screen", () => {
  const { lane } = oneLane([
    [0, -0.25],
    [100, 12],
    [200, 9.9e37],
    [300, 0.15],
    [900, 0.15],
  ]);
  expect(lane({ fromNs: 400, toNs: 500 }).range).toEqual([-0.25, 12]);
});
