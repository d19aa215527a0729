import { makeImage } from "../../core/image/make-image.js";
import { flashOf } from "../../core/image/rp2040-flash.js";
import { readBootrom } from "../../host/jig/open-jig.js";
import { findProfile } from "../../core/profile/library.js";
import { wireEvidence } from "../../host/jig/run/evidence.js";
import { VirtualJig } from "../../sim/virtual-jig.js";

export const { PANELBENCH_RUNTIME: runtime, PANELBENCH_BOOTROM: bootromPath } = process.env;
export const NEEDS = "needs PANELBENCH_RUNTIME and PANELBENCH_BOOTROM";
export const canRehearse = Boolean(runtime && bootromPath);
export const MS = 1_000_000;

let image;

export async function emulate(panel, { companion = false, flash = undefined, ...parts } = {}) {
  image ??= flashOf(await makeImage("pico", { runtime }));
  const profile = findProfile(panel);
  const jig = VirtualJig.emulate(profile, {
    companion,
    ...parts,
    flash: flash ?? image,
    bootrom: readBootrom(bootromPath),
  });
  const broken = (evidence) => evidence.finish().checks.filter(({ breaches }) => breaches > 0);
  return { jig, profile, broken: broken.bind(undefined, wireEvidence(jig, profile)) };
}
