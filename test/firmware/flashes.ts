import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect } from "vitest";
import { withClient } from "../../host/jig/jig.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { gap, withGaps } from "../profiles.js";

export const custom = withGaps([gap("VDD.rise90", "VIDEO.on", 33)]);

export const fixture = (name) => gunzipSync(readFileSync(`test/fixtures/${name}.bin.gz`));

export async function choose(client, profile, edid) {
  await client.loadProfile(profile);
  await client.serveEdid(edid);
  await client.setDdc(true);
}

/** Has a power-up refused for its VLED supply, and the fault stored and cleared. */
export async function refusePower(client, jig, volts) {
  const { supplyVolts } = jig.model.VLED;
  jig.model.VLED.supplyVolts = volts;
  await client.wait(100);
  await client.setPower(true);
  await expect(client.settle()).rejects.toThrow("VLED supply");
  await client.stored();
  await client.clearFault();
  jig.model.VLED.supplyVolts = supplyVolts;
}

/** The parts for the same jig, after a power cut now. */
export function flashesOf(jig, companionFlash = jig.companion?.flash) {
  return { companion: Boolean(jig.companion), flash: jig.controller.flash.slice(), companionFlash };
}

export function onAnyWrite(jig, listener) {
  jig.controller.onFlashWrite = listener;
  if (jig.companion) jig.companion.chip.flashChip.onWrite = listener;
}

/**
 * Collects the flashes as a cut leaves them before, during and after each of the companion's writes
 * from now on, and after each of the runtime's settings, which the VM writes whole.
 */
export function collectCuts(jig) {
  const cuts = [];
  jig.controller.onFlashWrite = () => cuts.push({ ...flashesOf(jig), write: "setting" });
  const flashChip = jig.companion?.chip.flashChip;
  if (flashChip) {
    flashChip.onWrite = ({ kind }) => {
      for (const share of [0, 0.5, 1])
        cuts.push({ ...flashesOf(jig, flashChip.afterCut(share)), write: kind });
    };
  }
  return cuts;
}

/** Runs `script` on a jig that starts from these parts, and returns its flashes once all is stored. */
export async function afterUse(parts, script = async () => {}) {
  const jig = await VirtualJig.create(custom, parts);
  if (parts.deviceId) jig.controller.vm.devsSetDeviceId(parts.deviceId);
  await withClient(jig, async (client) => {
    await script(client, jig);
    expect((await client.stored()).unsaved).toBe(false);
  });
  expect(jig.controller.crashed, jig.runtimeLog).toBe(false);
  return flashesOf(jig);
}

/** What a jig that starts from these parts has chosen, serves and remembers, before a host tells it anything. */
export async function storedIn(parts) {
  let stored;
  await afterUse(parts, async (client, jig) => {
    const { profileId, state, unsaved } = await client.status();
    const edid = parts.companion ? (await jig.readEdid(400)).bytes : undefined;
    const faults = (await client.readFaults()).map(({ count, figures }) => [
      count,
      // To the half volt, because the monitor has its errors.
      figures && Math.round(2 * figures.measured) / 2,
    ]);
    stored = { profileId, state, unsaved, edid, faults };
  });
  return stored;
}

/** Each cut but the last must leave `old`, and the last `next`. */
export async function expectOldThenNew(cuts, old, next) {
  for (const cut of cuts)
    expect(await storedIn(cut)).toMatchObject(cut === cuts.at(-1) ? next : old);
}
