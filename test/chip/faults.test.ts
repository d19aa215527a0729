import { describe, expect, test } from "vitest";
import { withClient } from "../../host/jig/jig.js";
import { runPlan } from "../../host/jig/run/run-plan.js";
import { injectFault, injectFaultNow } from "../../sim/faults.js";
import { whenSignalsFall } from "../firmware/bench.js";
import { canRehearse, emulate, NEEDS } from "./rehearsal.js";

async function run(fault, companion = true) {
  const { jig, profile } = await emulate("B101EW05-V3", { companion });
  injectFault(jig, profile, fault);
  const record = await runPlan(jig, { profile, cycles: 1, ddcKhz: 100 });
  const broken = record.checks.filter(({ breaches }) => breaches > 0).map(({ name }) => name);
  return { jig, record, broken };
}

describe.runIf(canRehearse)(`faults on the emulated chip (${NEEDS})`, () => {
  test.each([
    ["controller-crash", "error", /hung or crashed[^]*Panic/],
    ["controller-hang", "error", /did not answer any more/],
    ["i2c-stuck", "error", /did not answer any more/],
    ["host-lost", "error", /the host was lost/],
    ["led-open", "fail", /drew no power/],
  ])("%s keeps every limit and caution on the way down", async (fault, outcome, cause) => {
    const { jig, record, broken } = await run(fault);
    expect(record).toMatchObject({ outcome, cause: expect.stringMatching(cause) });
    expect([broken, jig.wires.live()]).toEqual([[], []]);
    expect(record.checks.find(({ name }) => name === "video off to VDD falling").verdict).toBe(
      "pass",
    );
    // Where the runtime is still hanging, it is the companion that holds the lines.
    expect(jig.wires.outputs.VDD.value).toBe(/hang|stuck/.test(fault));
  });

  test("controller-reset drives no signal into a dead panel, and is latched after the restart", async () => {
    const { jig, record, broken } = await run("controller-reset");
    expect([record.fault.fault, jig.wires.live()]).toEqual(["ControllerReset", []]);
    expect(broken).not.toContain("an input high while VDD is off");
  });

  test.each(["vdd-overvolt", "wrong-panel"])("%s is refused", async (fault) => {
    const { record } = await run(fault, false);
    expect(record.fault.fault).toMatch(/VddSupply|WrongPanel/);
    expect(record.checks.filter(({ gap, measured }) => gap && measured)).toEqual([]);
  });

  test.each([true, false])(
    "a short has every signal low within 25 ms (companion: %s)",
    async (companion) => {
      const { jig, profile } = await emulate("B101EW05-V7", { companion });
      await withClient(jig, async (client) => {
        await client.loadProfile(profile);
        await client.setBrightness(90);
        for (const [count, fault] of [
          "vdd-short",
          "vled-short",
          "vdd-short",
          "vled-short",
        ].entries()) {
          await client.setPower(true);
          await client.settle();
          await client.wait(2.3 * count);
          const fall = whenSignalsFall(jig);
          injectFaultNow(jig, profile, fault);
          await client.wait(30);
          await expect(client.settle()).rejects.toThrow(
            `${fault.split("-")[0].toUpperCase()} collapsed`,
          );
          expect([fall.signalsMs < 25, fall.railsMs > fall.signalsMs]).toEqual([true, true]);
          jig.model.VDD.shorted = jig.model.VLED.shorted = false;
          await client.clearFault();
        }
      });
    },
  );

  test("the companion's recording passes a healthy run", async () => {
    const { jig, profile, broken } = await emulate("B131HW02-V0", { companion: true });
    const record = await runPlan(jig, { profile, cycles: 1, ddcKhz: 100, evidence: "jig" });
    expect([record.outcome, record.evidence, broken()]).toEqual(["pass", "recorded-wires", []]);
  });
});
