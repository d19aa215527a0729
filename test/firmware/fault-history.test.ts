import { expect, test } from "vitest";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { injectFaultNow } from "../../sim/faults.js";
import { onBench, within } from "./bench.js";
import { flashesOf, onAnyWrite, refusePower } from "./flashes.js";

/** Refuses a power-up for each voltage, and returns the flashes as a power cut would leave them. */
async function refuse(voltages, flashes) {
  let after;
  await onBench(flashes, async ({ client, jig }) => {
    for (const volts of voltages) await refusePower(client, jig, volts);
    after = flashesOf(jig);
  });
  return after;
}

async function faultsIn(flashes) {
  let faults;
  await onBench({ ...flashes, load: false }, async ({ client }) => {
    expect((await client.status()).fault).toBe(Fault.None);
    faults = await client.readFaults();
  });
  return faults;
}

test.each([false, true])(
  "the last 16 faults survive power cuts, with their figures, and are counted on (companion: %s)",
  async (companion) => {
    const voltages = Array.from({ length: 19 }, (_, at) => 22 + at / 2);
    const faults = await faultsIn(
      await refuse(voltages.slice(12), await refuse(voltages.slice(0, 12), { companion })),
    );
    expect(faults.map(({ count, fault, figures }) => [count, fault, figures])).toEqual(
      voltages
        .map((measured, at) => [
          at + 1,
          Fault.VledSupply,
          { unit: "V", min: 5.5, max: 21, measured: within(measured, 0.05) },
        ])
        .slice(3),
    );
  },
);

test.each([false, true])(
  "a fault is stored only once both rails are down (companion: %s)",
  async (companion) => {
    await onBench({ companion }, async ({ client, jig, light, profile }) => {
      await light();
      const liveAtWrites = [];
      onAnyWrite(jig, () => liveAtWrites.push(Math.max(jig.wires.vdd.value, jig.wires.vled.value)));
      injectFaultNow(jig, profile, "led-open");
      await client.wait(2000);
      expect(liveAtWrites.length).toBeGreaterThan(0);
      expect(Math.max(...liveAtWrites)).toBeLessThan(0.33);
    });
  },
);

test("a rail that would not fall has its fault stored when the supply is switched off", async () => {
  await onBench({ unsafe: true }, async ({ client, jig, light }) => {
    await light();
    jig.model.VDD.fallMs = 1e9;
    await client.setPower(false);
    expect(await client.stored()).toMatchObject({ fault: Fault.VddDidNotFall, unsaved: true });
    jig.model.VDD.fallMs = 2;
    await client.wait(1500);
    expect((await client.status()).unsaved).toBe(false);
  });
});
