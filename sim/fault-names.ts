export interface FaultFacts {
  of: "panel" | "jig";
  words: string;
  /** It happens once, and leaves nothing broken. */
  isBrief?: true;
}

/** The faults that a simulated jig can be given. Apart from their models, so that help is quick. */
export const FAULTS = {
  "vdd-overvolt": { of: "panel", words: "the VDD supply is set too high" },
  "vled-overvolt": { of: "panel", words: "the VLED supply is set too high" },
  "wrong-panel": { of: "panel", words: "another panel is attached" },
  "vdd-slow": { of: "panel", words: "VDD rises too slowly" },
  "no-hpd": { of: "panel", words: "the panel never raises HPD" },
  "vdd-short": { of: "panel", words: "VDD is shorted" },
  "vdd-sag": { of: "panel", words: "the VDD supply sags" },
  "vled-short": { of: "panel", words: "VLED is shorted" },
  "led-open": { of: "panel", words: "the LED strings are open" },
  unplugged: { of: "panel", words: "the panel is unplugged" },
  "pwm-short": { of: "jig", words: "the PWM wire is shorted to ground" },
  "pwm-stuck": { of: "jig", words: "the PWM wire is stuck high" },
  "i2c-stuck": { of: "jig", words: "the I2C bus is stuck low" },
  "controller-hang": { of: "jig", words: "the controller hangs" },
  "controller-crash": { of: "jig", words: "the controller's program crashes", isBrief: true },
  "controller-reset": { of: "jig", words: "the controller resets", isBrief: true },
  "host-lost": { of: "jig", words: "the host is cut off", isBrief: true },
} as const satisfies Record<string, FaultFacts>;

export type FaultName = keyof typeof FAULTS;
export const FAULT_NAMES = Object.keys(FAULTS) as FaultName[];
