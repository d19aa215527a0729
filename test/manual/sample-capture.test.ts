/** The source of the walk-through's capture. With `--update` after its name, this test rewrites it. */
import { expect, test } from "vitest";

const [FIRST_MS, LAST_MS] = [-20, 600];
const RAMP_MS = 5;

/** LED_EN comes 120 ms after video, where the B116XW02 wants 200 ms. Nothing else is wrong. */
const CHANNELS = [
  { wire: "VDD", volts: 3.3, onMs: 0, offMs: 570, rampMs: RAMP_MS },
  { wire: "VIDEO", volts: 3.3, onMs: 25, offMs: 550, rampMs: 0 },
  { wire: "LED_EN", volts: 3.3, onMs: 145, offMs: 300, rampMs: 0 },
];

function voltsAt(ms, { volts, onMs, offMs, rampMs }) {
  const risen = (sinceMs) => (sinceMs < 0 ? 0 : sinceMs >= rampMs ? 1 : sinceMs / rampMs);
  return volts * (risen(ms - onMs) - risen(ms - offMs));
}

test("the sample capture is what its generator writes", async () => {
  const rows = [
    "# Generated for the panelbench manual. No instrument recorded this.",
    ["Time (s)", ...CHANNELS.map((_, index) => `CH${index + 1} (V)`)].join(),
  ];
  for (let ms = FIRST_MS; ms <= LAST_MS; ms++) {
    const cells = CHANNELS.map((channel) => voltsAt(ms, channel).toFixed(2));
    rows.push([(ms / 1000).toFixed(3), ...cells].join());
  }
  await expect(`${rows.join("\n")}\n`).toMatchFileSnapshot("../../examples/early-backlight.csv");
});
