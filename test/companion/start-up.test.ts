import { expect, test } from "vitest";
import { readBootrom } from "../../host/jig/open-jig.js";
import { COMPANION_PINS } from "../../sim/chip/companion-board.js";
import { Command, image, MS, R50, Rig, W50 } from "./rig.js";

const { PANELBENCH_BOOTROM: bootromPath } = process.env;
const RESETS = 0x4000c000;
/** The blocks that come out of power-on held in reset, and their bits. rp2040js does not enforce it. */
const RESET_BITS = {
  0x40014000: 5,
  0x4001c000: 8,
  0x40028000: 12,
  0x4002c000: 13,
  0x4004c000: 0,
  0x40050000: 14,
  0x40054000: 21,
};

test.runIf(bootromPath)("it boots through the real boot ROM (needs PANELBENCH_BOOTROM)", () => {
  const rig = new Rig(undefined, (chip) => chip.boot(readBootrom(bootromPath)));
  rig.run(rig.show(image(128)));
  rig.run(rig.ask(Command.enable, [1]));
  expect(rig.transfer(W50(0), R50(128))).toEqual(image(128));
});

test("a damaged second-stage loader does not boot", () => {
  const damage = (chip) => ((chip.mcu.flash[3] ^= 1), chip.boot());
  expect(() => new Rig(undefined, damage)).toThrow("wrong checksum");
});

test("it touches no block that is in reset, and raises the voltage a millisecond before the clock", () => {
  const touched = new Set();
  const timesNs = {};
  const rig = new Rig(undefined, (chip) => {
    const { mcu } = chip;
    const resets = mcu.findPeripheral(RESETS);
    resets.writeUint32(0, 0x1ffffff);
    for (const [base, bit] of Object.entries(RESET_BITS)) {
      const block = mcu.findPeripheral(Number(base));
      for (const method of ["readUint32", "writeUint32"]) {
        const access = block[method].bind(block);
        block[method] = (...args) => {
          expect(resets.readUint32(0) & (1 << bit), `block 0x${Number(base).toString(16)}`).toBe(0);
          touched.add(base);
          return access(...args);
        };
      }
    }
    mcu.findPeripheral(0x40064000).writes[0] = (value) =>
      (timesNs[`vreg ${value.toString(16)}`] = mcu.clock.nanos);
    mcu.addClockListener((hz) => (timesNs[hz] = mcu.clock.nanos));
    chip.boot();
  });
  expect(touched.size).toBe(7);
  expect(rig.chip.mcu.clkSys).toBe(200e6);
  expect(timesNs[200e6] - timesNs["vreg c1"]).toBeGreaterThan(0.999 * MS);
  expect([...rig.chip.unmodelled]).toEqual([]);
});

test("its pads listen, only PWM_SENSE with a pull, PWM and SOURCE_HPD are driven low, and the other lines are left alone", () => {
  const { chip } = new Rig();
  const { PWM, PWM_SENSE, SOURCE_HPD, VDD_ADC, VLED_ADC, ...wires } = COMPANION_PINS;
  for (const index of [VDD_ADC, VLED_ADC])
    expect(chip.pin(index)).toMatchObject({ inputEnable: false, pulldownEnabled: false });
  for (const index of Object.values(wires)) {
    expect(chip.pin(index)).toMatchObject({
      inputEnable: true,
      schmittEnabled: true,
      pullupEnabled: false,
      pulldownEnabled: false,
      outputEnable: false,
    });
  }
  expect(chip.pin(PWM_SENSE)).toMatchObject({
    inputEnable: true,
    pullupEnabled: false,
    pulldownEnabled: true,
    outputEnable: false,
  });
  for (const index of [PWM, SOURCE_HPD])
    expect(chip.pin(index)).toMatchObject({ outputEnable: true, outputValue: false });
});
