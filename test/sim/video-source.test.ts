import { expect, test } from "vitest";
import { VideoSource } from "../../sim/parts/video-source.js";
import { Wire } from "../../sim/parts/wire.js";
import { MS, Rig } from "../companion/rig.js";
import { edidOfBlocks } from "../edids.js";

const edid = edidOfBlocks(1);

/** The test drives the pin that this source sees. */
function sourceOnRig() {
  const rig = Rig.showing([...edid]);
  const sourceHpd = new Wire(false);
  const source = new VideoSource(rig.clock, { ddc: rig.wires.ddc, sourceHpd });
  const hold = (level, ms) => (sourceHpd.set(level), rig.clock.advance(ms * MS));
  return { rig, source, hold, counts: () => rig.log(0).reads.map(({ count }) => count) };
}

test("it reads once the pin has been high for 150 ms, and not for a bouncing contact", () => {
  const { source, hold, counts } = sourceOnRig();
  source.hotPlugKhz = 100;
  for (const ms of [1, 20, 149]) {
    hold(true, ms);
    hold(false, 400);
  }
  hold(true, 145);
  expect(counts()).toEqual([]);
  hold(true, 500);
  expect([counts(), source.edid]).toEqual([[1, 128], edid]);
  hold(false, 500);
  expect([counts(), source.edid]).toEqual([[1, 128], undefined]);
});

test("it does not keep what it read across an edge", () => {
  const { source, hold } = sourceOnRig();
  source.hotPlugKhz = 100;
  hold(true, 155);
  hold(false, 100);
  expect(source.edid).toBeUndefined();
});

test("it ignores the pin until it is set to follow it", () => {
  const { hold, counts } = sourceOnRig();
  hold(true, 500);
  expect(counts()).toEqual([]);
});

test("a read that is asked for during another waits its turn", () => {
  const { rig, source, hold } = sourceOnRig();
  source.hotPlugKhz = 100;
  hold(true, 155);
  let read;
  source.read(400, (result) => (read = result));
  rig.clock.runUntil(() => !source.isBusy);
  expect(read).toEqual({ bytes: edid, lateBits: 0 });
});
