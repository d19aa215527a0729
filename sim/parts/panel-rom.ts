import type { I2cDevice } from "./i2c-target.js";
import type { PanelModel } from "./panel.js";
import type { Wire } from "./wire.js";

const ROM_BYTES = 256;

/** A panel's EDID ROM behind the jig's isolator. Like a 24C02, it has one offset that wraps. */
export function panelRom(model: PanelModel, power: Wire<boolean>): I2cDevice {
  let offset = 0;
  return {
    address: 0x50,
    isPresent: () => power.value && model.attached && model.rom !== undefined,
    write(byte, index) {
      if (index === 0) offset = byte;
    },
    read: () => model.rom?.[offset++ % ROM_BYTES] ?? 0xff,
  };
}
