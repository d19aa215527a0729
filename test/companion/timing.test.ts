import { expect, test } from "vitest";
import { COMPANION_PINS } from "../../sim/chip/companion-board.js";
import { i2cTiming } from "../../sim/parts/i2c-controller.js";
import { Command, image, MS, R50, Rig, StoreState, u16, W30, W50 } from "./rig.js";

const edid = image(512);

// The corners of the I2C specification: the shortest high or low phase, with the source's data
// changing as SCL falls, or as late as its set-up time allows.
const corners = [
  { khz: 400, lowNs: 1300, highNs: 1200, dataHoldNs: 0 },
  { khz: 400, lowNs: 1300, highNs: 1200, dataHoldNs: 1200 },
  { khz: 400, lowNs: 1900, highNs: 600, dataHoldNs: 0 },
  { khz: 400, lowNs: 1900, highNs: 600, dataHoldNs: 300 },
  { khz: 400, lowNs: 1900, highNs: 600, dataHoldNs: 1800 },
  { khz: 100, lowNs: 4700, highNs: 5300, dataHoldNs: 0 },
  { khz: 100, lowNs: 6000, highNs: 4000, dataHoldNs: 5750 },
  { khz: 10, lowNs: 50_000, highNs: 50_000, dataHoldNs: 0 },
];

function* talk(rig) {
  for (let round = 0; round < 12; round++) {
    yield* rig.setPwm(250, 20 + round);
    yield* rig.ask(Command.write, [0, 0, ...image(32, round)]);
    yield* rig.ask(Command.log, [0, 0, 0, 0], 37);
  }
}

/** The pauses differ, so that requests begin at every phase of the save's steps. */
function* save(rig) {
  rig.chip.flashChip.eraseNs = 5 * MS;
  yield* rig.draft(image(600));
  let state = StoreState.saving;
  for (let polls = 0; state === StoreState.saving; polls++) {
    [state] = yield* rig.ask(Command.saveDraft, [0, ...u16(600)], 1);
    yield 2 * MS + polls * 137_037;
  }
  expect(state).toBe(StoreState.saved);
}

test.each(
  corners.flatMap((corner) => [
    { ...corner, job: talk, during: "all at once" },
    { ...corner, job: save, during: "during a save" },
  ]),
)(
  "both buses stay right at $khz kHz, SCL high $highNs ns, hold $dataHoldNs ns, $during",
  ({ khz, job, lowNs, highNs, dataHoldNs }) => {
    const corner = { lowNs, highNs, dataHoldNs };
    const rig = Rig.showing(edid, { ...i2cTiming(khz), ...corner });
    let talking = true;
    let transfers = 0;
    function* controller() {
      yield* job(rig);
      talking = false;
    }
    function* source() {
      for (; talking; transfers++) {
        const [segment, offset] = [transfers & 1, (transfers * 7) % 200];
        const count = transfers % 5 === 0 ? 40 : 2;
        const read = yield* rig.source.transfer([W30(segment), W50(offset), R50(count)]);
        expect(read).toEqual(edid.slice(segment * 256 + offset).slice(0, count));
        // Slides the two buses past each other, so that their edges meet at every phase.
        yield (transfers * 53) % 2500;
      }
    }
    rig.run(controller(), source());
    rig.expectFreeBus();
    expect(transfers).toBeGreaterThan(khz / 4);
  },
);

test("the source notices a target that is too slow for it", () => {
  const rig = Rig.showing(edid, { ...i2cTiming(400), dataValidNs: 200 });
  rig.run(rig.source.transfer([W50(0), R50(8)]));
  expect(rig.source.lateBits).toBeGreaterThan(0);
});

test.each([50, 150, 300])(
  "SDA that is seen to change %i ns before SCL falls is no start or stop",
  (skewNs) => {
    const rig = Rig.showing(edid);
    // The companion sees each fall of SCL late, as it would a slow edge.
    const pin = rig.chip.pin(COMPANION_PINS.DDC_SCL);
    const setInputValue = pin.setInputValue;
    pin.setInputValue = (high) => {
      if (high) setInputValue(true);
      else rig.clock.after(skewNs, () => (setInputValue(false), rig.chip.wake()));
    };
    expect(rig.transfer(W30(1), W50(0x55), R50(8))).toEqual(edid.slice(0x155, 0x15d));
  },
);
