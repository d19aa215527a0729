import { describe, expect, test } from "vitest";
import { i2cTiming } from "../../sim/parts/i2c-controller.js";
import { Command, image, R50, Rig, u16, W30, W50 } from "./rig.js";

const edid = image(512);

function refusingFrom(address, khz) {
  const rig = Rig.showing(image(128, 1), i2cTiming(khz));
  for (let at = 0; at < edid.length; at += 32)
    rig.run(rig.ask(Command.write, [...u16(at), ...edid.slice(at, at + 32)]));
  rig.run(rig.ask(Command.show, [...u16(edid.length), ...u16(address)]));
  return rig;
}

describe.each([100, 400])("an image that is not answered from some byte on, at %i kHz", (khz) => {
  test("refuses a read that starts there, and serves one that ends before it", () => {
    const rig = refusingFrom(128, khz);
    expect(rig.transfer(W50(0), R50(128))).toEqual(edid.slice(0, 128));
    expect(rig.transfer(W50(128), R50(1))).toBeUndefined();
    expect(rig.transfer(W30(1), W50(0), R50(1))).toBeUndefined();
    expect(rig.transfer(W50(127), R50(1))).toEqual([edid[127]]);
  });

  test("lets go of a read that runs into it, and logs only what it has sent", () => {
    const rig = refusingFrom(260, khz);
    expect(rig.transfer(W30(1), W50(2), R50(4))).toEqual([edid[258], edid[259], 0xff, 0xff]);
    expect(rig.log(0).reads).toMatchObject([{ address: 258, count: 2 }]);
  });

  test("is answered in full once the next is shown", () => {
    const rig = refusingFrom(0, khz);
    expect(rig.transfer(W50(0), R50(1))).toBeUndefined();
    rig.run(rig.show(edid));
    expect(rig.transfer(W50(0), R50(4))).toEqual(edid.slice(0, 4));
  });
});
