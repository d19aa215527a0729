/** Other people's decoders, on our output. CI installs them and sets REQUIRE_TOOLS; elsewhere they are optional. */
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findProfile } from "../../core/profile/library.js";
import { edidOf } from "../../core/profile/parse.js";
import { panelbench } from "../cli.js";
import { edidOfBlocks } from "../edids.js";
import { PANELS } from "../profiles.js";
import { scratchFile, scratchFolder } from "../scratch.js";

const installed = ["sigrok-cli", "edid-decode"].every((tool) => !spawnSync(tool, ["--help"]).error);

/** What sigrok's I2C decoder sees on a run's DDC wires. */
async function decodeRun(...flags) {
  const folder = scratchFolder();
  expect((await panelbench("run", ...flags, "--out", folder)).status).toBe(0);
  const args = [
    "-I",
    "vcd",
    "-i",
    join(folder, "ddc.vcd"),
    "-P",
    "i2c:scl=DDC_SCL:sda=DDC_SDA",
    "-A",
    "i2c=addr-data:warnings",
  ];
  const text = execFileSync("sigrok-cli", args, { encoding: "utf8" });
  const values = (kind) =>
    [...text.matchAll(new RegExp(`${kind}: (\\w\\w)`, "g"))].map(([, hex]) => parseInt(hex, 16));
  // The first byte read is the source's probe.
  return {
    edid: Uint8Array.from(values("Data read").slice(1)),
    written: values("Data write"),
    text,
  };
}

describe.runIf(installed || process.env.REQUIRE_TOOLS)("sigrok-cli and edid-decode", () => {
  test.each(PANELS)("read %s's EDID off ddc.vcd, with the profile's resolution", async (panel) => {
    const profile = findProfile(panel);
    const { edid } = await decodeRun("--panel", panel);
    expect(edid).toEqual(edidOf(profile));
    const decoded = execFileSync("edid-decode", [scratchFile(edid)], { encoding: "utf8" });
    expect(decoded).toMatch(new RegExp(`DTD 1: +${profile.video.width}x${profile.video.height} `));
    expect(decoded).toMatch(/^Checksum: 0x\w\w$/m);
  });

  test.each(["10", "100", "400"])(
    "read 1 KB through the segment pointer at %s kHz",
    async (khz) => {
      const shown = edidOfBlocks(8);
      const { edid, written, text } = await decodeRun(
        "--panel",
        PANELS[0],
        "--edid",
        scratchFile(shown),
        "--ddc-khz",
        khz,
      );
      expect(edid).toEqual(shown);
      expect(written).toEqual([
        0,
        0,
        128,
        ...[1, 2, 3].flatMap((segment) => [segment, 0, segment, 128]),
      ]);
      expect(text.match(/: NACK/g)).toHaveLength(9);
      expect(text.match(/: Stop/g)).toHaveLength(9);
    },
  );
});
