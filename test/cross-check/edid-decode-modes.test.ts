/** edid-decode reads DisplayID as we do, and accepts the EDIDs that we build. */
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { parseEdid } from "../../core/edid/parse.js";
import { InputError } from "../../core/errors.js";
import { builtInProfiles } from "../../core/profile/library.js";
import { buildEdid } from "../../host/analysis/video/build-edid.js";
import { modesOfEdid } from "../../host/analysis/video/edid-modes.js";
import { Random } from "../../sim/parts/random.js";
import { corpus, hasSamples, NEEDS_SAMPLES } from "../edids.js";
import { DISPLAY_ID_CASES } from "../made-up-edids.js";

const installed = !spawnSync("edid-decode", ["--help"]).error;
const RANDOM_EDIDS = Number(process.env.RANDOM_EDIDS ?? 200);

function decoded(edid) {
  const { status, stdout } = spawnSync("edid-decode", ["--check"], {
    input: edid,
    encoding: "latin1",
  });
  const axisOf = (active, line) => {
    const [frontPorch, sync, backPorch] = /front +(-?\d+) .sync +(\d+) .back +(-?\d+)/
      .exec(line)
      .slice(1)
      .map(Number);
    return {
      active: Number(active),
      frontPorch,
      sync,
      backPorch,
      syncIsPositive: /pol P/.test(line),
    };
  };
  const timings = stdout
    .split(/^(?:Warnings|Failures):/m)[0]
    .matchAll(/DTD *(\d*): +(\d+)x(\d+) .* ([\d.]+) MHz.*\n(.*)\n(.*)/g);
  const modes = [...timings].map(([, number, width, height, mhz, horizontal, vertical]) => ({
    isDisplayId: number === "",
    mode: {
      clockHz: Math.round(1e6 * mhz),
      horizontal: axisOf(width, horizontal),
      vertical: axisOf(height, vertical),
      interlaced: false,
      doubleScan: false,
    },
  }));
  return { status, stdout, modes };
}

const plain = (named) => named.map(({ mode }) => mode);

function expectAccepted(edid) {
  const { status, stdout, modes } = decoded(edid);
  expect([status, stdout.includes("EDID conformity: PASS")], stdout).toEqual([0, true]);
  expect(plain(modes)).toEqual(plain(modesOfEdid(edid)));
  return plain(modes);
}

function randomOptions(random) {
  const share = () => 0.5 + random.within(0.5);
  const pick = (...some) => some[Math.floor(some.length * share())];
  const upTo = (most) => 1 + Math.floor(most * share());
  // Mostly a usual figure, but often one at or beyond the end of the base block's field.
  const figure = (usual, field, most) =>
    share() < 0.85 ? upTo(usual) : pick(field, field + 1, upTo(most));
  const axis = (porchField) => ({
    active: figure(4000, 4095, 16_000),
    frontPorch: figure(60, porchField, 2000),
    sync: figure(60, porchField, 2000),
    backPorch: figure(300, 4000, 6000),
    syncIsPositive: pick(true, false),
  });
  const mode = () => ({
    clockHz:
      10_000 * pick(upTo(65_535), upTo(65_535), upTo(400_000), pick(999, 1000, 65_535, 65_536)),
    horizontal: axis(1023),
    vertical: axis(63),
    interlaced: false,
    doubleScan: false,
  });
  return {
    modes: Array.from({ length: pick(1, 1, 1, 2, 4, upTo(20)) }, mode),
    sizeMm: pick(undefined, { width: 9 + upTo(2541), height: 9 + upTo(2541) }),
    name: pick(undefined, "A", "THIRTEEN CHAR"),
    link: pick(undefined, "lvds", "edp"),
    bitsPerColor: pick(undefined, 6, 8, 10, 16),
  };
}

describe.runIf(installed || process.env.REQUIRE_TOOLS)("edid-decode", () => {
  test.each(DISPLAY_ID_CASES)("agrees on a DisplayID timing of type %s", (_, edid) => {
    expect(plain(modesOfEdid(edid))).toEqual(plain(decoded(edid).modes));
  });

  test.runIf(hasSamples)(
    `agrees on every DisplayID timing in the corpus (${NEEDS_SAMPLES})`,
    () => {
      const timings = corpus().flatMap(([name, dump]) => {
        const { bytes } = parseEdid(dump, { allowBad: true });
        if (!bytes.some((byte, at) => at % 128 === 0 && byte === 0x70)) return [];
        const theirs = plain(decoded(bytes).modes.filter(({ isDisplayId }) => isDisplayId));
        expect(plain(modesOfEdid(bytes)), name).toEqual(expect.arrayContaining(theirs));
        return theirs;
      });
      expect(timings.length).toBeGreaterThan(0);
    },
  );

  test.each(builtInProfiles())("accepts the EDID that is built for the $id", (profile) => {
    expectAccepted(buildEdid({ profile }).bytes);
    const hasTypicalMode = profile.video.modes.some(
      (mode) => mode.clockMhz?.typ && mode.hTotal?.typ && mode.vTotal?.typ,
    );
    if (hasTypicalMode)
      expectAccepted(buildEdid({ profile: { ...profile, edid: undefined } }).bytes);
  });

  test("accepts the EDIDs of random modes, and finds each mode in them", () => {
    const random = new Random(1, "modes");
    const counts = { base: 0, displayId: 0, refused: 0 };
    for (let round = 0; round < RANDOM_EDIDS; round++) {
      const options = randomOptions(random);
      let bytes;
      try {
        ({ bytes } = buildEdid(options));
      } catch (error) {
        if (!(error instanceof InputError) || !error.message.includes("add a second mode"))
          throw error;
        counts.refused++;
        continue;
      }
      expect(expectAccepted(bytes)).toEqual(expect.arrayContaining(options.modes));
      counts[bytes.length > 128 ? "displayId" : "base"]++;
    }
    expect(Math.min(counts.base, counts.displayId)).toBeGreaterThan(RANDOM_EDIDS / 10);
    expect(counts.refused).toBeLessThan(RANDOM_EDIDS / 4);
  });
});
