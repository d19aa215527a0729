import { expect, test } from "vitest";
import { capacitor } from "../../hardware/parts/passives.js";
import { powerCycleCapture } from "../../hardware/spice/power-cycle.js";
import { checkCapture } from "../../host/analysis/capture/check-capture.js";
import { findProfile } from "../../core/profile/library.js";
import { BUILT_IN } from "../profiles.js";
import { scratchFile } from "../scratch.js";
import { describeInNgspice } from "./ngspice.js";
import { withPart } from "./spoil.js";

function check(board, id) {
  const profile = findProfile(id);
  return checkCapture(scratchFile(powerCycleCapture(board, profile), "cycle.txt"), { profile });
}

const namesWith = (record, wanted) =>
  record.checks.filter(({ verdict }) => verdict === wanted).map(({ name }) => name);

describeInNgspice("check, on ngspice's own output of a power-up and power-down", () => {
  test.each(BUILT_IN)("passes the %s", async (id) => {
    const record = await check({}, id);
    expect(record).toMatchObject({ outcome: "pass", cycles: { seen: 1 } });
    const gaps = record.checks.filter(({ gap }) => gap);
    expect(gaps.map(({ verdict }) => verdict)).toEqual(
      findProfile(id).sequence.gaps.map(() => "pass"),
    );
    expect(namesWith(record, "fail")).toEqual([]);
  });

  test("fails a circuit with the wrong ramp capacitor", async () => {
    const record = await check({ sheets: withPart("C5", capacitor(2.2)) }, "B101EW05-V3");
    expect(record.outcome).toBe("fail");
    expect(namesWith(record, "fail")).toEqual(["VDD at 10 % to VDD up"]);
  });
});
