/** The controller's pins for firmware in the VM: the other end of src/drivers/socket-hardware.ts. */
import { JigError } from "../../core/errors.js";
import { LINES } from "../../core/profile/edges.js";
import type { RailName } from "../../core/profile/edges.js";
import { NS_PER_MS, NS_PER_US } from "../../core/trace/trace.js";
import { CONTROLLER_NAMES } from "../../core/image/board-names.js";
import type { ControllerName } from "../../core/image/board-names.js";
import { HEADER_BYTES, Message } from "../../src/drivers/socket-messages.js";
import type { ChipParts } from "../parts/chip-parts.js";
import type { Timed, VirtualClock } from "../time/clock.js";
import { I2cController, LINK_TIMING } from "../parts/i2c-controller.js";
import type { JigWires } from "../parts/jig-wires.js";
import { Buzzer } from "./buzzer.js";
import type { ControllerVm } from "./controller-vm.js";
import { RUNTIMES } from "./runtimes.js";

/** What the RP2040's runtime adds to a transfer: 1.1 ms was measured for 0.47 ms on the wire. */
const I2C_OVERHEAD_NS = 630 * NS_PER_US;
/** What the RP2040's runtime takes to set a pin. */
const PIN_NS = 28 * NS_PER_US;
const VM_HEAP_KB = 64;

export interface BoardOptions extends ChipParts {
  board: ControllerName;
}

export class SocketBoard {
  private readonly buzzer: Buzzer;
  private readonly i2c: I2cController;
  private transfers: Buffer[] = [];
  private greeted = false;

  constructor(
    private readonly clock: VirtualClock,
    private readonly vm: ControllerVm,
    private readonly wires: JigWires,
    private readonly options: BoardOptions,
  ) {
    this.buzzer = new Buzzer(clock, wires.outputs.PWM, options.crystal);
    this.i2c = new I2cController(wires.link, LINK_TIMING);
    const pushInputs = (): void => this.pushInputs();
    const { hpd, powerButton, dimButton } = wires;
    for (const wire of [hpd, powerButton, dimButton]) wire.watch(pushInputs);
    vm.onPassAtWrap = () => this.send(Message.Pass, []);
    vm.onSocketData = (bytes) => this.receive(bytes);
    vm.onPinsReleased = () => this.release();
  }

  private release(): void {
    const { outputs, romPower, statusLed } = this.wires;
    this.greeted = false;
    this.transfers = [];
    this.i2c.release();
    this.buzzer.silence();
    for (const wire of [...Object.values(outputs), romPower, statusLed]) wire.set(false);
  }

  private receive(message: Uint8Array): number | undefined {
    const { board } = this.options;
    const kind = message[0] as Message;
    if (kind === Message.ReadAdc) return this.convert(message[HEADER_BYTES] === 0 ? "VDD" : "VLED");
    const body = Buffer.from(message.subarray(HEADER_BYTES));
    if (kind === Message.Event) {
      this.vm.debugPort.onEvent(body);
    } else if (kind === Message.StartPacer) {
      this.vm.pace(body.readUInt16LE(0) * NS_PER_US);
    } else if (kind === Message.Hello) {
      this.greeted = true;
      this.pushInputs();
      this.send(Message.Welcome, [
        CONTROLLER_NAMES.indexOf(board),
        VM_HEAP_KB - RUNTIMES[board].heapKb,
      ]);
    } else if (kind === Message.I2cTransfer) {
      if (this.transfers.push(body) === 1) this.spawn(this.runTransfers());
    } else {
      this.spawn(this.runOutput(kind, body));
    }
    return undefined;
  }

  private *runOutput(kind: Message, body: Buffer): Timed {
    yield PIN_NS;
    this.setOutput(kind, body);
    this.send(Message.Done, []);
  }

  private setOutput(kind: Message, body: Buffer): void {
    if (kind === Message.SetLine) {
      const line = LINES[body.readUInt8(0)];
      if (!line) throw new JigError(`the firmware switched the unknown line ${body.readUInt8(0)}`);
      this.wires.outputs[line].set(body[1] === 1);
    } else if (kind === Message.SetLed) {
      this.wires.statusLed.set(body[0] === 1);
    } else if (kind === Message.SetRomPower) {
      this.wires.romPower.set(body[0] === 1);
    } else if (kind === Message.PlayTone) {
      this.buzzer.playTone(body.readUInt16LE(0), body.readUInt16LE(2), body.readUInt16LE(4));
    } else {
      throw new JigError(`the firmware sent the unknown message ${kind}`);
    }
  }

  /** Blocks the VM while a process runs. A reset ends it, even in the middle of a bit. */
  private spawn(process: Timed): void {
    const { transfers } = this;
    const unblock = this.vm.block();
    const alarm = this.clock.createAlarm(() => {
      const step = transfers === this.transfers ? process.next() : undefined;
      if (step && !step.done) alarm.schedule(step.value);
      else unblock();
    });
    alarm.schedule(0);
  }

  private *runTransfers(): Timed {
    for (let body = this.transfers[0]; body; body = this.transfers[0]) {
      const [address, readCount] = [body.readUInt8(0), body.readUInt8(1)];
      const write = body.subarray(2);
      yield I2C_OVERHEAD_NS;
      const transfer = this.i2c.transfer([
        ...(write.length > 0 ? [{ address, write }] : []),
        ...(readCount > 0 ? [{ address, readCount }] : []),
      ]);
      const { i2cTimeoutMs } = RUNTIMES[this.options.board];
      const read = yield* i2cTimeoutMs ? this.giveUpAfter(i2cTimeoutMs, transfer) : transfer;
      this.send(Message.I2cResult, read ? [1, ...read] : [0]);
      this.transfers.shift();
    }
  }

  private *giveUpAfter<T>(timeoutMs: number, transfer: Timed<T>): Timed<T | undefined> {
    const endNs = this.clock.nanos + timeoutMs * NS_PER_MS;
    while (this.clock.nanos < endNs) {
      const step = transfer.next();
      if (step.done) return step.value;
      yield step.value;
    }
    this.i2c.release();
    return undefined;
  }

  /** In 16 bits, as the runtimes give it. */
  private convert(rail: RailName): number {
    const { adc } = this.options;
    return adc.convert(rail) << (16 - adc.bits);
  }

  private pushInputs(): void {
    if (!this.greeted) return;
    const { hpd, powerButton, dimButton, hasIsolator } = this.wires;
    const buttons = Number(powerButton.value) | (Number(dimButton.value) << 1);
    this.send(Message.Inputs, [Number(hpd.value), buttons, Number(hasIsolator)]);
  }

  private send(kind: Message, body: number[]): void {
    this.vm.sendSocketData([kind, body.length, ...body], kind !== Message.Inputs);
  }
}
