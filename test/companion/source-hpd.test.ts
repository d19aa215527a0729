import { expect, test } from "vitest";
import { i2cTiming } from "../../sim/parts/i2c-controller.js";
import { Command, image, MS, R50, Rig, u16, W50 } from "./rig.js";

const edid = image(1024);
const [UNPLUG, PLUG, PULSE] = [0, 1, 2];
const changedAt = (at) => edid.with(at, edid[at] ^ 1);

/** A companion whose pin is high, and the length of each low from then on. */
function plugged(rig = new Rig(i2cTiming(400))) {
  rig.run(rig.show(edid));
  rig.run(rig.ask(Command.enable, [1]));
  rig.clock.advance(120 * MS);
  const pin = rig.wires.sourceHpd;
  expect(pin.value).toBe(true);
  const lowsMs = [];
  let fallNs;
  pin.watch((high) =>
    high ? lowsMs.push((rig.clock.nanos - fallNs) / MS) : (fallNs = rig.clock.nanos),
  );
  const levelAfter = (ms) => (rig.clock.advance(ms * MS), pin.value);
  return { rig, lowsMs, levelAfter, ask: (...request) => rig.run(rig.ask(...request)) };
}

const ONE_PULSE = [expect.toSatisfy((ms) => ms > 109.9 && ms < 115.1, "110 to 115 ms")];

test.each([
  ["nothing", function* () {}],
  ["DDC on without an EDID", (rig) => rig.ask(Command.enable, [1])],
  ["an EDID with DDC off", (rig) => rig.show(edid)],
  ["a plug without either", (rig) => rig.ask(Command.hotPlug, [PLUG])],
])("the pin stays low after %s", (_, process) => {
  const rig = new Rig();
  let edges = 0;
  rig.wires.sourceHpd.watch(() => edges++);
  rig.run(process(rig));
  rig.clock.advance(300 * MS);
  expect([edges, rig.wires.sourceHpd.value]).toEqual([0, false]);
});

test.each([
  ["its first byte", changedAt(0)],
  ["a byte in the middle", changedAt(517)],
  ["its last byte", changedAt(1023)],
  ["its length", edid.slice(0, 128)],
  ["where the answers stop", edid, 512],
])("an EDID that differs in %s gives one pulse", (_, bytes, nackFrom = undefined) => {
  const { rig, lowsMs, levelAfter } = plugged();
  rig.run(rig.show(bytes, nackFrom));
  expect([levelAfter(0), levelAfter(300), lowsMs]).toEqual([false, true, ONE_PULSE]);
});

test("the same EDID gives none, however its pieces and commands are repeated", () => {
  const { rig, lowsMs, levelAfter, ask } = plugged();
  ask(Command.write, [0, 0, ...image(32, 1)]);
  for (let again = 0; again < 3; again++) rig.run(rig.show(edid));
  ask(Command.show, u16(edid.length));
  ask(Command.show, u16(128), 0, 0);
  ask(Command.enable, [1]);
  ask(Command.hotPlug, [PLUG]);
  ask(Command.hotPlug, [3], 0, 0);
  expect([levelAfter(300), lowsMs]).toEqual([true, []]);
});

test("a piece that is written again with other bytes is a change", () => {
  const { rig, levelAfter, ask } = plugged();
  rig.run(rig.show(edid.slice(0, 64)));
  expect(levelAfter(300)).toBe(true);
  ask(Command.write, [0, 0, ...edid.slice(0, 32)]);
  ask(Command.write, [32, 0, ...edid.slice(32, 64)]);
  ask(Command.write, [32, 0, ...changedAt(40).slice(32, 64)]);
  ask(Command.show, u16(64));
  expect(levelAfter(0)).toBe(false);
});

test("an EDID of which no byte is answered keeps the pin low", () => {
  const { rig, levelAfter } = plugged();
  rig.run(rig.show(edid, 0));
  expect(levelAfter(300)).toBe(false);
});

test.each([
  ["DDC off and on at once", [Command.enable, [0]], [Command.enable, [1]]],
  ["an unplug and a plug at once", [Command.hotPlug, [UNPLUG]], [Command.hotPlug, [PLUG]]],
  ["a pulse", [Command.hotPlug, [PULSE]], [Command.enable, [1]]],
])("%s is a whole pulse at every phase of the tick, by a fast crystal too", (_, first, second) => {
  const crystal = { rate: 1.0002, startNs: 0 };
  const { lowsMs, levelAfter, ask } = plugged(new Rig(undefined, undefined, undefined, crystal));
  for (let phase = 0; phase < 10; phase++) {
    ask(...first);
    ask(...second);
    expect([levelAfter(120 + phase / 2), lowsMs.splice(0)]).toEqual([true, ONE_PULSE]);
  }
});

test("a change during a pulse is followed by a whole pulse", () => {
  const { rig, lowsMs, levelAfter, ask } = plugged();
  ask(Command.hotPlug, [PULSE]);
  levelAfter(80);
  rig.run(rig.show(image(32)));
  expect([levelAfter(105), levelAfter(15), lowsMs.length]).toEqual([false, true, 1]);
});

test("an unplug lasts through DDC's changes, and the companion goes on answering", () => {
  const { rig, levelAfter, ask } = plugged();
  ask(Command.hotPlug, [UNPLUG]);
  rig.run(rig.show(image(128, 1)));
  ask(Command.enable, [1]);
  expect(levelAfter(500)).toBe(false);
  expect(rig.transfer(W50(0), R50(4))).toEqual(image(4, 1));
  ask(Command.hotPlug, [PLUG]);
  expect(levelAfter(0)).toBe(true);
});

test("a reset is a low of over 100 ms, however soon the EDID is back", () => {
  const { rig, lowsMs, levelAfter, ask } = plugged();
  rig.board.reset();
  expect(levelAfter(20)).toBe(false);
  rig.run(rig.show(image(32)));
  ask(Command.enable, [1]);
  expect([levelAfter(120), lowsMs]).toEqual([true, [expect.toSatisfy((ms) => ms > 110)]]);
});

test("a pulse across the wrap of the companion's clock is as long as any", () => {
  const crystal = { rate: 1, startNs: 2 ** 32 * 1000 - 500 * MS };
  const { rig, lowsMs, levelAfter, ask } = plugged(
    new Rig(undefined, undefined, undefined, crystal),
  );
  rig.clock.advance(450 * MS - rig.clock.nanos);
  ask(Command.hotPlug, [PULSE]);
  expect([levelAfter(120), lowsMs]).toEqual([true, ONE_PULSE]);
});

test("the guard leaves the pin alone when it takes the lines", () => {
  const { rig, lowsMs, levelAfter, ask } = plugged();
  ask(Command.claim, [], 5);
  rig.wires.outputs.VIDEO.set(true);
  expect([levelAfter(400), lowsMs]).toEqual([true, []]);
  expect(rig.wires.controls.VIDEO.value).toBe(false);
});

test("a source at 400 kHz gets no late bit while the pin falls and rises", () => {
  const { rig, lowsMs } = plugged();
  function* source() {
    while (lowsMs.length === 0)
      expect(yield* rig.source.transfer([W50(0), R50(64)])).toEqual(edid.slice(0, 64));
  }
  rig.run(rig.show(edid.slice(0, 128)), source());
  rig.expectFreeBus();
  expect(lowsMs).toEqual(ONE_PULSE);
});
