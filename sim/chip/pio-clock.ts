/**
 * Runs rp2040js's PIO on the chip's own clock. By itself it steps from a timer of the host's.
 *
 * A state machine is brought up to date only when a pin changes or the core looks at it. That is
 * enough for programs that only read pins, with no clock divider or delay, as the companion's does.
 */
import type { RP2040, RPPIO, StateMachine } from "rp2040js";
import { NS_PER_S } from "../../core/trace/trace.js";

/** Returns the function to call just before any input changes. */
export function clockPio(mcu: RP2040, pio: RPPIO): () => void {
  let ranNs = 0;
  const catchUp = (): void => {
    const cycleNs = NS_PER_S / mcu.clkSys;
    const cycles = Math.max(0, Math.floor((mcu.clock.nanos - ranNs) / cycleNs));
    ranNs += cycles * cycleNs;
    for (const machine of pio.machines) if (machine.enabled) run(machine, cycles);
  };
  const [read, write] = [pio.readUint32.bind(pio), pio.writeUint32.bind(pio)];
  pio.run = () => {};
  pio.readUint32 = (offset) => (catchUp(), read(offset));
  pio.writeUint32 = (offset, value) => (catchUp(), write(offset, value));
  return () => {
    if (!pio.stopped) catchUp();
  };
}

/** With the pins still, a loop of two jumps that counts X down is skipped through. */
function run(machine: StateMachine, cycles: number): void {
  for (let left = cycles; left > 0 && !machine.waiting;) {
    const { pc, x, y } = machine;
    let steps = 0;
    while (steps < Math.min(left, 2) && isJump(machine)) steps += (machine.step(), 1);
    if (steps === 0) steps += (machine.step(), 1);
    left -= steps;
    if (steps < 2 || machine.pc !== pc || machine.x !== x - 1 || machine.y !== y) continue;
    const passes = Math.min(Math.floor(left / 2), machine.x);
    machine.x -= passes;
    left -= 2 * passes;
  }
}

function isJump({ pio, pc }: StateMachine): boolean {
  return (pio.instructions[pc] ?? 0) >> 13 === 0;
}
