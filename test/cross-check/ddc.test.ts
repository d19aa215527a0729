/** Our I2C decoder beside sigrok-cli's. CI installs it and sets REQUIRE_TOOLS; elsewhere it is optional. */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { edidOfBlocks } from "../edids.js";
import { checked, sessionMembers, zip } from "../host/analysis/capture/captures.js";
import { Bus, captured } from "../host/analysis/capture/ddc-bus.js";
import { scratchFile } from "../scratch.js";

const installed = !spawnSync("sigrok-cli", ["--help"]).error;
/** A copy of the public sigrok-dumps repository, which is no part of the project. */
const MONITORS = `${process.env.PANELBENCH_SIGROK_DUMPS}/i2c/edid`;

function sigrok(...args) {
  return execFileSync("sigrok-cli", args, { encoding: "utf8", maxBuffer: 1e8 });
}

function theirTransfers(path) {
  const names = sigrok("-i", path, "--show");
  const [scl, sda] = [/\bscl\b/i, /\bsda\b/i].map((name) => name.exec(names)[0]);
  const text = sigrok("-i", path, "-P", `i2c:scl=${scl}:sda=${sda}`, "-A", "i2c=addr-data");
  return text
    .split("Address ")
    .slice(1)
    .map((part) => ({
      address: parseInt(/: (\w\w)/.exec(part)[1], 16),
      direction: /^\w+/.exec(part)[0],
      acknowledged: /N?ACK/.exec(part)[0] === "ACK",
      bytes: Array.from(part.matchAll(/Data \w+: (\w\w)/g), ([, hex]) => parseInt(hex, 16)),
    }));
}

/** The EDID is what the reads of whole blocks gave. */
async function expectAlike(content, theirs) {
  const { ddcTraffic } = await checked(content);
  expect(ddcTraffic.transfers).toMatchObject(
    theirs.map(({ bytes, ...rest }) => ({
      ...rest,
      count: bytes.length,
      hex: Buffer.from(bytes.slice(0, 16)).toString("hex"),
    })),
  );
  const blocks = theirs.filter(({ address, bytes }) => address === 0x50 && bytes.length === 128);
  const [{ bytes }] = await captured(content);
  expect([...bytes]).toEqual(blocks.flatMap((block) => block.bytes));
}

describe.runIf(installed || process.env.REQUIRE_TOOLS)("sigrok-cli", () => {
  test("sees the same transfers, and the same EDID", async () => {
    const bus = new Bus().write(0x50, [], false).stop().write(0x37, [0x51, 0x81]).stop();
    bus.fetchAll(edidOfBlocks(3)).write(0x3a, [8]).read(0x3a, [1, 2]).stop();
    const options = {
      stepMs: 0.001,
      chunkBytes: 4096,
      toMs: bus.us / 1000,
      digital: ["SCL", "SDA"],
    };
    const session = zip(sessionMembers(bus.waves(), options));
    const theirs = theirTransfers(scratchFile(session, "bus.sr"));
    expect(theirs).toHaveLength(11);
    await expectAlike(session, theirs);
  });

  test.runIf(existsSync(MONITORS))(
    "agrees on real monitors, in each format and without names (needs the folder that PANELBENCH_SIGROK_DUMPS names)",
    async () => {
      const names = readdirSync(MONITORS).filter((name) => name.endsWith(".sr"));
      expect(names.length).toBeGreaterThan(3);
      for (const path of names.map((name) => join(MONITORS, name))) {
        const theirs = theirTransfers(path);
        const texts = ["vcd", "csv:label=channel"].map((form) => sigrok("-i", path, "-O", form));
        const unnamed = texts.map((text) =>
          text.replace(/\bscl\b/gi, "P").replace(/\bsda\b/gi, "Q"),
        );
        for (const content of [readFileSync(path), ...texts, ...unnamed])
          await expectAlike(content, theirs);
      }
    },
  );
});
