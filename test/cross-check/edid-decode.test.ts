/** Our decoder beside edid-decode. */
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { decodeEdid } from "../../core/edid/decode.js";
import { parseEdid } from "../../core/edid/parse.js";
import { builtInProfiles } from "../../core/profile/library.js";
import { edidOf } from "../../core/profile/parse.js";
import { corpus, hasSamples, NEEDS_SAMPLES } from "../edids.js";

const installed = !spawnSync("edid-decode", ["--help"]).error;

function theirs(edid) {
  const { stdout } = spawnSync("edid-decode", ["-s"], { input: edid, encoding: "latin1" });
  const [base] = stdout.split(/^Checksum/m);
  const field = (name) => new RegExp(`^ +${name}: (.*)`, "m").exec(base)?.[1];
  const timings = [
    ...base.matchAll(/DTD \d: +(\d+)x(\d+)(i?) +([\d.]+) Hz.* ([\d.]+) MHz(.*)\n(.*)\n(.*)/g),
  ];
  return {
    identity: [
      field("Manufacturer"),
      Number(field("Model")),
      Number(field("Serial Number") ?? 0),
      field("Made in") ?? `model ${field("Model year")}`,
    ],
    texts: [...base.matchAll(/(?:Product Name|Product Serial Number): '(.*)'/g)].map(([, text]) =>
      text.trimEnd(),
    ),
    timings: timings.map(([, width, height, i, hz, mhz, size, ...axes]) => ({
      mode: [Number(width), Number(height), i === "i", Math.round(1000 * mhz)],
      hz: expect.closeTo(Number(hz), 3),
      size: /(\d+) mm x (\d+) mm/.exec(size)?.slice(1).map(Number) ?? [0, 0],
      axes: axes.map((line) => [
        .../front +(-?\d+) .sync +(\d+) .back +(-?\d+)/.exec(line).slice(1).map(Number),
        /pol (\w)/.exec(line)?.[1] === "P",
      ]),
    })),
    white: field("White"),
    blocks: 1 + Number(field("Extension blocks") ?? 0),
  };
}

function ours(edid) {
  const {
    manufacturer,
    productCode,
    serialNumber,
    year,
    week,
    isModelYear,
    descriptors,
    chromaticity,
    extensions,
  } = decodeEdid(edid);
  const cut = (value) => (Math.floor(value * 1e4) / 1e4).toFixed(4);
  return {
    identity: [
      manufacturer,
      productCode,
      serialNumber,
      isModelYear ? `model ${year}` : week ? `week ${week} of ${year}` : `${year}`,
    ],
    texts: descriptors
      .filter(({ kind }) => kind !== "text")
      .flatMap(({ text }) => text?.split("?")[0].trimEnd() ?? []),
    timings: descriptors
      .flatMap(({ timing }) => timing ?? [])
      .map(({ horizontal, vertical, interlaced, clockKhz, refreshHz, widthMm, heightMm }) => ({
        mode: [horizontal.active, vertical.active * (interlaced ? 2 : 1), interlaced, clockKhz],
        hz: refreshHz,
        size: [widthMm, heightMm],
        axes: [horizontal, vertical].map((axis) => [
          axis.frontPorch,
          axis.sync,
          axis.backPorch,
          axis.syncIsPositive === true,
        ]),
      })),
    white: `${cut(chromaticity.white.x)}, ${cut(chromaticity.white.y)}`,
    blocks: 1 + extensions,
  };
}

describe.runIf(installed || process.env.REQUIRE_TOOLS)(
  "edid-decode agrees on identity and timings",
  () => {
    test.each(builtInProfiles().filter(edidOf))("of the $id", (profile) => {
      expect(ours(edidOf(profile))).toEqual(theirs(edidOf(profile)));
      expect(ours(edidOf(profile)).timings.length).toBeGreaterThan(0);
    });

    test.runIf(hasSamples)(`of every EDID in the corpus (${NEEDS_SAMPLES})`, () => {
      for (const [name, dump] of corpus()) {
        const { bytes } = parseEdid(dump, { allowBad: true });
        expect.soft(ours(bytes), name).toEqual(theirs(bytes));
      }
    });
  },
);
