import { RP2040 } from "rp2040js";
import { FLASH_BYTES } from "../../core/image/rp2040-flash.js";
import {
  createMemory,
  FLASH,
  PIN_WORDS,
  RAM,
  STATE_OFFSET,
  STATE_WORDS,
  Word,
} from "./memory-map.js";
import { Pin } from "./pin.js";

export const IRQ_IO_BANK0 = 13;
const PINS = 30;
/** The blocks on the APB bus are 16 KB each. */
const APB = { address: 0x4000_0000, blockBits: 14, blocks: 32 } as const;

type Peripheral = ReturnType<RP2040["findPeripheral"]>;

/**
 * rp2040js's chip, with its memory, its registers and its pins' state where translated code can reach
 * them. Nor does it ask all thirty pins at every read of them and at every edge.
 */
export class Mcu extends RP2040 {
  /** Not typed as WebAssembly's, which a user's compiler knows only with the DOM's types. */
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number } = createMemory();
  /** Signed, which V8 need not box. */
  readonly state = new Int32Array(this.memory.buffer, STATE_OFFSET, STATE_WORDS);
  override readonly sram = new Uint8Array(this.memory.buffer, RAM.offset, RAM.bytes);
  override readonly sramView = new DataView(this.memory.buffer, RAM.offset, RAM.bytes);
  override readonly flash = new Uint8Array(this.memory.buffer, FLASH.offset, FLASH.bytes);
  override readonly flash16 = new Uint16Array(this.memory.buffer, FLASH.offset, FLASH.bytes / 2);
  override readonly flashView = new DataView(this.memory.buffer, FLASH.offset, FLASH.bytes);
  override readonly gpio: Pin[] = Array.from({ length: PINS }, (_, index) => new Pin(this, index));
  readonly stateMachines = this.pio.flatMap(({ machines }) => machines);
  /** A bit for each pin whose interrupt is inverted or held by its control register. */
  irqOverrides = 0;
  /** rp2040js looks in a hash table at each access. A block can be replaced only before its first. */
  private readonly apbBlocks = new Array<Peripheral | undefined>(APB.blocks).fill(undefined);

  constructor(clock?: RP2040["clock"]) {
    super(clock);
    Object.assign(this.core, { registers: new Uint32Array(this.memory.buffer, STATE_OFFSET, 16) });
    this.core.reset();
    this.pwm.reset();
    this.flash.fill(0xff, 0, FLASH_BYTES);
  }

  /**
   * rp2040js's would erase all 16 MB that can be addressed, which takes longer than a power cycle. So what
   * lies beyond the board's flash reads as 0. A reset makes a new chip.
   */
  override reset(): void {}

  override get gpioValues(): number {
    return this.state[Word.inputs] as number;
  }

  override findPeripheral(address: number): Peripheral {
    const block = (address - APB.address) >>> APB.blockBits;
    if (block >= APB.blocks) return super.findPeripheral(address);
    return (this.apbBlocks[block] ??= super.findPeripheral(address));
  }

  override updateIOInterrupt(): void {
    if (this.irqOverrides !== 0) return super.updateIOInterrupt();
    const { state } = this;
    let raised = 0;
    for (let at = 0; at < PIN_WORDS; at++) {
      const events =
        (state[Word.pinEvents + at] as number) & (state[Word.pinEnables + at] as number);
      raised |= events | (state[Word.pinForces + at] as number);
    }
    this.setInterrupt(IRQ_IO_BANK0, raised !== 0);
  }
}
