import { encodeFrame, FrameReader } from "../../core/client/usb-framing.js";
import { loadVm } from "../../core/image/devicescript/load-vm.js";
import type { VmModule } from "../../core/image/devicescript/load-vm.js";
import { JigError } from "../../core/errors.js";
import { NS_PER_MS, NS_PER_US } from "../../core/trace/trace.js";
import type { Alarm, VirtualClock } from "../time/clock.js";
import type { Controller } from "../parts/controller.js";
import type { Crystal } from "../parts/crystal.js";
import { corruptProgram } from "../runtime/corrupt-program.js";
import { DebugPort } from "./debug-port.js";
import type { RuntimeModel } from "./runtimes.js";
import { AROUND_WRAP_NS, VmTime } from "./vm-time.js";

const SOCKET_OPENED = 1;
const SOCKET_DATA = 4;
/** As much as the runtime has for its store on a Pico. */
const FLASH_BYTES = 128 * 1024;
/** From a Pico's reset to the program's first statement. */
const BOOT_MS = 1190;
const RETRY_NS = 250 * NS_PER_US;

export interface VmOptions {
  runtime: RuntimeModel;
  crystal: Crystal;
  uptimeMs: number;
  flash?: Uint8Array | undefined;
  /** On the Jacdac bus, as 16 hex digits. Without it, every VM has the same. */
  deviceId?: string | undefined;
}

/** Compiled firmware in DeviceScript's VM, on the virtual clock. Its code takes no time to run. */
export class ControllerVm implements Controller {
  onUsbData: (bytes: Uint8Array) => void = () => {};
  /** Called after each write to the flash. */
  onFlashWrite: () => void = () => {};
  /** The bytes are the VM's own, and last only for the call. */
  onSocketData: (bytes: Uint8Array) => number | undefined = () => undefined;
  /** Called in each pass of the main loop around the wrap of the runtime's clock. */
  onPassAtWrap: () => void = () => {};
  /** Called as a program starts, and at a reset. */
  onPinsReleased: () => void = () => {};
  crashed = false;
  readonly flash = new Uint8Array(FLASH_BYTES).fill(0xff);
  readonly debugPort: DebugPort;
  private readonly reader = new FrameReader((frame) => this.queueFrame(frame));
  private readonly alarm: Alarm;
  /** Deliveries wait here, because the VM cannot be entered while it runs or is blocked. */
  private readonly frames: Uint8Array[] = [];
  /** Those that the present run of the VM has yet to take. */
  private dueFrames: Uint8Array[] = [];
  private readonly socketEvents: (() => void)[] = [];
  private readonly wrapAlarm: Alarm;
  private readonly watchdog: Alarm;
  /** From one pass of the main loop to the next, or 0 if it runs when a fiber is due. */
  private loopNs = 0;
  private blockers = 0;
  private isAtZero = false;
  private endHang: (() => void) | undefined;

  static async load(
    clock: VirtualClock,
    bytecode: Uint8Array,
    options: VmOptions,
  ): Promise<ControllerVm> {
    const time = new VmTime(clock, options.crystal);
    return new ControllerVm(clock, time, await loadVm(time.nowMs), bytecode, options);
  }

  private constructor(
    private readonly clock: VirtualClock,
    private readonly time: VmTime,
    private readonly vm: VmModule,
    private readonly bytecode: Uint8Array,
    private readonly options: VmOptions,
  ) {
    const { flash, uptimeMs, deviceId } = options;
    this.debugPort = new DebugPort(clock, (frame) => {
      if (!this.debugPort.isSuspended) return this.queueFrame(frame);
      this.receive(frame);
      this.finishRun();
    });
    this.alarm = clock.createAlarm(() => this.run());
    this.watchdog = clock.createAlarm(() => this.reset());
    this.wrapAlarm = clock.createAlarm(() => {
      this.onPassAtWrap();
      if (clock.nanos < time.wrapNs + AROUND_WRAP_NS)
        this.wrapAlarm.schedule(this.loopNs || RETRY_NS);
    });
    vm.sendPacket = (frame) => {
      this.onUsbData(encodeFrame(frame));
      this.debugPort.onFrame(frame);
    };
    vm.dmesg = (line) => {
      this.onUsbData(Buffer.from(`${line}\n`));
      this.debugPort.log(line);
    };
    vm.panicHandler = () => (this.crashed = true);
    if (flash) this.flash.set(flash);
    vm.flashSize = FLASH_BYTES;
    vm.flashLoad = () => this.flash;
    vm.flashSave = (bytes) => {
      this.flash.set(bytes);
      this.onFlashWrite();
    };
    vm.sockIsAvailable = () => true;
    vm.sockClose = () => 0;
    vm.sockOpen = () => {
      this.onPinsReleased();
      this.pace((options.runtime.loopMs ?? 0) * NS_PER_MS);
      this.socketEvents.push(() => vm._jd_em_tcpsock_on_event(SOCKET_OPENED, 0, 0));
      this.alarm.schedule(0);
      return 0;
    };
    vm.sockWrite = (pointer, bytes) =>
      this.onSocketData(vm.HEAPU8.subarray(pointer, pointer + bytes)) ?? 0;
    vm.devsInit();
    if (deviceId) vm.devsSetDeviceId(deviceId);
    if (uptimeMs > 0) this.setUptime(uptimeMs);
    this.deploy();
  }

  get memory(): Uint8Array {
    return this.vm.HEAPU8;
  }

  /** Moves the runtime's clock. On a board that was given no uptime, only before its program starts. */
  setUptime(uptimeMs: number): void {
    const { time, clock } = this;
    time.setUptime(this.vm, uptimeMs);
    this.wrapAlarm.schedule(time.wrapNs - AROUND_WRAP_NS - clock.nanos);
  }

  /** Has the main loop run this often from now on. */
  pace(periodNs: number): void {
    this.loopNs = periodNs;
  }

  hang(): void {
    const { watchdogMs } = this.options.runtime;
    if (watchdogMs && !this.endHang) this.watchdog.schedule(watchdogMs * NS_PER_MS);
    this.endHang ??= this.block();
  }

  crash(): void {
    corruptProgram(this.clock, this.memory);
  }

  reset(): void {
    const booted = this.block();
    this.endHang?.();
    this.endHang = undefined;
    this.watchdog.cancel();
    this.onPinsReleased();
    this.clock.after(BOOT_MS * NS_PER_MS, () => {
      this.frames.length = this.socketEvents.length = 0;
      if (this.options.uptimeMs > 0) this.setUptime(BOOT_MS);
      this.deploy();
      booted();
    });
  }

  sendUsbData(bytes: Uint8Array): void {
    this.reader.read(bytes);
  }

  /** News of the pins wakes no main loop that keeps its own pace. */
  sendSocketData(bytes: ArrayLike<number>, wakes = true): void {
    this.socketEvents.push(() =>
      this.withCopy(bytes, (at) => this.vm._jd_em_tcpsock_on_event(SOCKET_DATA, at, bytes.length)),
    );
    const dueNs = wakes ? 0 : this.untilPassNs(0);
    if (!this.alarm.isSet || this.alarm.dueNs > this.clock.nanos + dueNs)
      this.alarm.schedule(dueNs);
  }

  /** Stops every fiber, as an I2C transfer does, until the returned function is called. */
  block(): () => void {
    this.blockers++;
    return () => {
      if (--this.blockers === 0) this.alarm.schedule(0);
    };
  }

  /** Makes everything late, as a garbage collection or a lost timer alarm does. */
  stall(durationMs: number): void {
    this.clock.after(durationMs * NS_PER_MS, this.block());
  }

  /** A program that starts in the millisecond of the wrap never runs. No board boots at that age, so it waits. */
  delayStart(delayMs: number): void {
    const toWrapNs = this.time.wrapNs - this.clock.nanos - delayMs * NS_PER_MS;
    const moreNs = Math.abs(toWrapNs) < AROUND_WRAP_NS ? toWrapNs + AROUND_WRAP_NS : 0;
    this.stall(delayMs + moreNs / NS_PER_MS);
  }

  private deploy(): void {
    const error = this.vm.devsDeploy(this.bytecode);
    if (error !== 0) throw new JigError(`the VM refused the firmware with error ${error}`);
    this.alarm.schedule(0);
  }

  private withCopy(bytes: ArrayLike<number>, receive: (pointer: number) => void): void {
    const pointer = this.vm._malloc(bytes.length);
    this.vm.HEAPU8.set(bytes, pointer);
    receive(pointer);
    this.vm._free(pointer);
  }

  private queueFrame(frame: Uint8Array): void {
    this.frames.push(frame);
    this.alarm.schedule(0);
  }

  private receive(frame: Uint8Array | undefined): void {
    if (frame) this.withCopy(frame, (at) => this.vm._jd_em_frame_received(at));
  }

  private run(): void {
    if (this.blockers > 0 || this.debugPort.isSuspended) return;
    // A board loses a packet that comes then. It does not lose what its pins say, as the socket would.
    this.isAtZero = this.time.isAtZero(this.vm);
    if (this.blockers > 0 || this.debugPort.isSuspended) return;
    this.dueFrames = this.frames.splice(0);
    this.receive(this.dueFrames.shift());
    if (!this.isAtZero) for (const deliver of this.socketEvents.splice(0)) deliver();
    this.finishRun();
  }

  /** The frames go in one by one, because the runtime drops those that it finds while suspended. */
  private finishRun(): void {
    let sleepUs = this.vm._jd_em_process();
    while (this.dueFrames.length > 0 && !this.debugPort.isSuspended) {
      this.receive(this.dueFrames.shift());
      sleepUs = this.vm._jd_em_process();
    }
    if (this.alarm.isSet || this.debugPort.isSuspended) return;
    const sleepNs = this.time.trueNs(Math.max(1, sleepUs));
    if (this.isAtZero) this.alarm.schedule(RETRY_NS);
    // The VM counts its sleep from a whole millisecond, so a fiber may be due up to one sooner.
    else this.alarm.schedule(this.loopNs ? this.untilPassNs(sleepNs - NS_PER_MS) : sleepNs);
  }

  /** The passes before `leastNs` are left out, because they would find nothing to do. */
  private untilPassNs(leastNs: number): number {
    const { loopNs, clock } = this;
    if (loopNs === 0) return 0;
    return loopNs * Math.ceil((clock.nanos + Math.max(1, leastNs)) / loopNs) - clock.nanos;
  }
}
