/** The real firmware runs a draft, and the wires are judged by the panel's own datasheet. */
import { expect, test } from "vitest";
import { builtInPlanNames, findPlan } from "../../../host/plan/library.js";
import { scriptOf } from "../../../host/plan/script.js";
import { pwmHzOf } from "../../../core/client/encode-profile.js";
import { profileFromEdid } from "../../../core/profile/from-edid.js";
import { builtInProfiles, findProfile } from "../../../core/profile/library.js";
import { edidOf } from "../../../core/profile/parse.js";
import { wireEvidence } from "../../../host/jig/run/evidence.js";
import { runPlan } from "../../../host/jig/run/run-plan.js";
import { buildEdid } from "../../../host/analysis/video/build-edid.js";
import { VirtualJig } from "../../../sim/virtual-jig.js";

const ANY_VLED = { min: 7, max: 20 };

/** As its owner would make it: from the EDID and the supplies alone. */
function draftFor(own) {
  return profileFromEdid(edidOf(own) ?? buildEdid({ profile: own }).bytes, {
    vdd: own.ratings.vdd.volts,
    vled: own.ratings.vled?.volts ?? ANY_VLED,
  });
}

/** The limits of `own` that two cycles of the draft break, or leave unmeasured. */
async function limitsNotKept(own, draft = draftFor(own)) {
  const jig = await VirtualJig.create(draft, { companion: false });
  const wires = wireEvidence(jig, own);
  const record = await runPlan(jig, { profile: draft, plan: findPlan("incoming"), cycles: 2 });
  expect([record.outcome, record.cause]).toEqual(["pass", undefined]);
  return wires
    .finish()
    .checks.filter(({ severity }) => severity === "limit")
    .filter(({ gap, verdict }) => (gap ? verdict !== "pass" : verdict === "fail"))
    .map(({ name }) => name);
}

test.each(builtInProfiles())("a draft keeps every limit of the $id on the wires", async (own) => {
  const draft = draftFor(own);
  expect(draft.link.type).toBe(own.link.type);
  expect(await limitsNotKept(own, draft)).toEqual([]);
});

/** The strictest figures of the sheets that we know: the Hydis HV150UX2's PWM, and the LG LP097QX1's T3. */
function strictPanel() {
  const own = findProfile("B131HW02-V0");
  own.backlight.pwmHz = { min: 200, max: 350 };
  own.sequence.gaps.push({
    from: "HPD.on",
    to: "VIDEO.on",
    minMs: 50,
    severity: "limit",
    confidence: "printed",
  });
  return own;
}

test("a draft suits a panel that takes 200 to 350 Hz and 50 ms after HPD, as a laxer one does not", async () => {
  const own = strictPanel();
  expect(await limitsNotKept(own)).toEqual([]);
  const lax = draftFor(own);
  lax.backlight.pwmHz = { min: 200, max: 1000 };
  lax.sequence.gaps.find(({ from }) => from === "HPD.on").minMs = 5;
  expect(await limitsNotKept(own, lax)).toEqual([expect.stringContaining("HPD"), "PWM frequency"]);
});

test("PWM starts at 200 Hz, and no built-in plan takes it outside 200 to 350 Hz", () => {
  const profile = draftFor(findProfile("B116XW02-V0"));
  expect(pwmHzOf(profile)).toEqual([200, 350, 200]);
  const scripts = builtInPlanNames().map((name) =>
    JSON.stringify(scriptOf(findPlan(name), { profile, outsideDatasheet: true })),
  );
  const asked = [...scripts.join().matchAll(/"hz":(\d+)/g)].map(([, hz]) => Number(hz));
  expect([Math.min(...asked), Math.max(...asked)]).toEqual([200, 350]);
});
