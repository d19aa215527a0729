import { readFileSync } from "node:fs";
import type { Circuit } from "../core/circuit/schema.js";
import type { JigBus } from "../core/client/bus.js";
import { UsbBus } from "../core/client/usb-bus.js";
import { currentFirmware } from "../core/image/current-firmware.js";
import { InputError } from "../core/errors.js";
import { firmwarePath } from "../core/image/firmware.js";
import { RAILS } from "../core/profile/edges.js";
import type { LineName, RailName } from "../core/profile/edges.js";
import type { Profile } from "../core/profile/schema.js";
import { NS_PER_MS } from "../core/trace/trace.js";
import type { Adc } from "./parts/adc.js";
import type { ControllerName } from "../core/image/board-names.js";
import { companionParts, controllerParts } from "./parts/chip-parts.js";
import type { ChipParts } from "./parts/chip-parts.js";
import { PicoBoard } from "./chip/pico-board.js";
import { VirtualClock } from "./time/clock.js";
import type { Timed } from "./time/clock.js";
import { CompanionBoard } from "./chip/companion-board.js";
import type { Controller } from "./parts/controller.js";
import { DevtoolsBridge, devtoolsDeviceId } from "./devtools/devtools-bridge.js";
import type { FaultName } from "./fault-names.js";
import { HostTime } from "./time/host-time.js";
import { fitI2cTargets } from "./parts/i2c-target.js";
import { imperfectionsOf, uptimeMsOf } from "./parts/imperfections.js";
import type { ChosenImperfections, Imperfections } from "./parts/imperfections.js";
import { Ina226 } from "./parts/ina226.js";
import { modelFor } from "./parts/jig-model.js";
import type { JigModel } from "./parts/jig-model.js";
import { JigWires } from "./parts/jig-wires.js";
import { LoadSwitch, supplyVoltsOf } from "./parts/load-switch.js";
import { panelRom } from "./parts/panel-rom.js";
import { fitPanel } from "./parts/panel.js";
import { Random } from "./parts/random.js";
import { VideoSource } from "./parts/video-source.js";
import type { SourceRead } from "./parts/video-source.js";
import { ControllerVm } from "./vm/controller-vm.js";
import { RUNTIMES } from "./vm/runtimes.js";
import { SocketBoard } from "./vm/socket-board.js";

/** One USB frame each way. */
const USB_LATENCY_MS = 1;
/** The real controller takes over a second to start, so it always finds the companion running. */
const COMPANION_HEAD_START_MS = 5;
const MONITOR_ADDRESSES: Record<RailName, number> = { VDD: 0x40, VLED: 0x41 };
const REST_POLL_MS = 10;
/** Often enough for a diagram to be seen to grow. */
const REAL_TIME_STEP_MS = 10;

/** What every kind of controller is fitted with. */
interface Fitting {
  wires: JigWires;
  chip: ChipParts;
  board: ControllerName;
  imperfections: Imperfections;
}

export interface JigParts extends ChosenImperfections {
  companion: boolean;
  /** The reference circuit, unless given. */
  circuit?: Circuit | undefined;
  /** Whose runtime the VM follows. A Pico's, unless given. */
  board?: ControllerName | undefined;
  /** The two INA226s, and the isolator for the panel's EDID ROM. Fitted unless false. */
  monitors?: boolean | undefined;
  isolator?: boolean | undefined;
  /** What the controller's flash holds. In the VM, the present firmware is deployed over it. */
  flash?: Uint8Array | undefined;
  /** What the companion's flash holds. The present UF2 is written over it. */
  companionFlash?: Uint8Array | undefined;
  /** What the VM runs instead of the built firmware. */
  bytecode?: Uint8Array | undefined;
}

/** A whole jig with a panel on it. Nothing moves until `drive` is called, or the clock advanced. */
export class VirtualJig<Board extends Controller = Controller> {
  readonly model: JigModel;
  /** What it is built from, and that again if it was given one, for a client to tell the firmware. */
  readonly circuit: Circuit;
  readonly declaredCircuit: Circuit | undefined;
  readonly board: ControllerName;
  readonly imperfections: Imperfections;
  readonly wires: JigWires;
  readonly controllerAdc: Adc;
  readonly companion: CompanionBoard | undefined;
  readonly monitors: Ina226[];
  readonly source: VideoSource;
  /** The fault that it has been given. */
  fault: FaultName | undefined;
  /** That fault has happened, and is not still waiting for the panel to light. */
  faultHasOccurred = false;
  /** While false, nothing passes the USB cable. */
  hostIsConnected = true;
  private readonly hostTime: HostTime;
  private usb: UsbBus | undefined;
  private devtools: DevtoolsBridge | undefined;

  /** The controller is the compiled firmware in DeviceScript's VM. */
  static create(profile: Profile, parts: JigParts): Promise<VirtualJig<ControllerVm>> {
    return VirtualJig.withVm("simulator", profile, parts);
  }

  /** The controller is a flash image on an emulated Pico. Both chips start in the boot ROM. */
  static emulate(
    profile: Profile,
    parts: JigParts & { flash: Uint8Array; bootrom: Uint8Array },
  ): VirtualJig<PicoBoard> {
    const clock = new VirtualClock();
    const fitting = fittingOf(clock, parts);
    const { wires, chip, board, imperfections } = fitting;
    if (board !== "pico")
      throw new InputError(`no ${board} can be emulated; leave out --board or --image`);
    const pico = new PicoBoard(
      clock,
      wires,
      parts.flash,
      parts.bootrom,
      chip,
      uptimeMsOf(imperfections),
    );
    return new VirtualJig("emulated-chip", clock, profile, parts, fitting, pico);
  }

  /**
   * As `create`, with `src/` compiled if it has changed, and the VM on the Jacdac bus of DeviceScript's
   * devtools too. This jig keeps real time by itself, driven or not, until it is closed.
   */
  static async serve(profile: Profile, parts: JigParts): Promise<VirtualJig<ControllerVm>> {
    const bytecode = parts.bytecode ?? (await currentFirmware()).bytecode;
    const jig = await VirtualJig.withVm("devtools", profile, { ...parts, bytecode });
    const bridge = (jig.devtools = new DevtoolsBridge(jig.controller.debugPort));
    jig.keepRealTime();
    // A simulation that breaks down ends the tasks that wait on it.
    jig.hostTime.drive(bridge.closed).catch((error: unknown) => bridge.close(error));
    return jig;
  }

  private static async withVm(
    kind: "simulator" | "devtools",
    profile: Profile,
    parts: JigParts,
  ): Promise<VirtualJig<ControllerVm>> {
    const clock = new VirtualClock();
    const fitting = fittingOf(clock, parts);
    const { wires, chip, board } = fitting;
    const bytecode = parts.bytecode ?? readFileSync(firmwarePath("simulator"));
    const vm = await ControllerVm.load(clock, bytecode, {
      runtime: RUNTIMES[board],
      crystal: chip.crystal,
      uptimeMs: uptimeMsOf(fitting.imperfections),
      flash: parts.flash,
      deviceId: kind === "devtools" ? devtoolsDeviceId : undefined,
    });
    vm.delayStart(COMPANION_HEAD_START_MS);
    new SocketBoard(clock, vm, wires, { ...chip, board });
    return new VirtualJig(kind, clock, profile, parts, fitting, vm);
  }

  private constructor(
    readonly kind: "simulator" | "emulated-chip" | "devtools",
    readonly clock: VirtualClock,
    profile: Profile,
    parts: JigParts & { bootrom?: Uint8Array },
    { wires, chip, board, imperfections }: Fitting,
    readonly controller: Board,
  ) {
    const { companion, companionFlash, monitors = true, isolator = true, bootrom } = parts;
    this.wires = wires;
    this.board = board;
    this.imperfections = imperfections;
    this.controllerAdc = chip.adc;
    this.circuit = wires.circuit;
    this.declaredCircuit = parts.circuit;
    const model = (this.model = modelFor(profile, this.circuit));
    for (const rail of RAILS)
      new LoadSwitch(clock, model[rail], wires.rails[rail], wires.modelChanged);
    fitPanel(clock, profile, model.panel, wires);
    this.monitors = (monitors ? RAILS : []).map((rail) => {
      const volts = (): number => supplyVoltsOf(model[rail], wires.rails[rail]);
      const random = new Random(imperfections.seed, `${rail} monitor`);
      return new Ina226(
        clock,
        MONITOR_ADDRESSES[rail],
        this.circuit[rail].shuntOhms,
        volts,
        wires.rails[rail].supplyAmps,
        random,
      );
    });
    const roms = isolator ? [panelRom(model.panel, wires.romPower)] : [];
    fitI2cTargets(wires.link, [...this.monitors, ...roms]);
    if (companion) {
      const own = companionParts(wires, imperfections);
      this.companion = new CompanionBoard(
        clock,
        wires,
        (chip) => chip.boot(bootrom),
        own,
        companionFlash,
      );
    }
    this.source = new VideoSource(clock, wires);
    this.hostTime = new HostTime(clock);
  }

  /** None of its time has passed. */
  get isNew(): boolean {
    return this.clock.nanos === 0;
  }

  /** The host's end of the USB cable, which is plugged in when this is first used. */
  get bus(): JigBus {
    this.usb ??= this.plugIn();
    return this.usb.bus;
  }

  /** The end of the runtime's own log. */
  get runtimeLog(): string {
    return this.usb?.log ?? "";
  }

  /** Lets virtual time pass until a task of the host's has ended. */
  drive<T>(task: Promise<T>): Promise<T> {
    return this.devtools?.whileOpen(task) ?? this.hostTime.drive(task);
  }

  /** Waits for devtools, if the jig is to be on their bus, or says what to start. */
  async awaitController(): Promise<void> {
    await this.devtools?.awaitDevtools();
  }

  /** Lets the firmware go on from any breakpoint, as it must to power the panel down at the end. */
  detachDebugger(): void {
    if (this.controller instanceof ControllerVm) this.controller.debugPort.detach();
  }

  /** Takes the jig off the bus of devtools. */
  close(): Promise<void> {
    this.devtools?.close();
    return Promise.resolve();
  }

  /** Slows `drive` to the wall's clock, for a person or another program to take part. */
  keepRealTime(stepMs = REAL_TIME_STEP_MS): void {
    this.hostTime.keepRealTime(stepMs);
  }

  /** Lets time pass until every wire is low, or none has been lowered for so long. Returns those left. */
  advanceUntilOff(patienceMs: number): LineName[] {
    for (const waitNs of this.restWaits(patienceMs)) this.clock.advance(waitNs);
    return this.wires.live();
  }

  /** @deprecated Use `advanceUntilOff`. */
  comeToRest(patienceMs: number): LineName[] {
    return this.advanceUntilOff(patienceMs);
  }

  /** As `advanceUntilOff`, for a jig that a debugger may pause. */
  async waitUntilOff(patienceMs: number): Promise<LineName[]> {
    for (const waitNs of this.restWaits(patienceMs)) await this.clock.advanceUnpaused(waitNs);
    return this.wires.live();
  }

  /** Has the video source fetch the EDID. */
  readEdid(khz: number): Promise<SourceRead> {
    return new Promise((resolve) => {
      this.source.read(khz, this.hostTime.waking(resolve));
    });
  }

  private *restWaits(patienceMs: number): Timed {
    const { wires } = this;
    const countOf = (): number => wires.live().filter((line) => line !== "PWM").length;
    for (
      let [fewest, waitedMs] = [countOf(), 0];
      wires.live().length > 0 && waitedMs < patienceMs;
    ) {
      yield REST_POLL_MS * NS_PER_MS;
      waitedMs = countOf() < fewest ? 0 : waitedMs + REST_POLL_MS;
      fewest = Math.min(fewest, countOf());
    }
  }

  private plugIn(): UsbBus {
    const { hostTime, controller } = this;
    const later = (action: () => void): void => {
      if (this.hostIsConnected) hostTime.setTimeout(action, USB_LATENCY_MS);
    };
    const usb = new UsbBus((bytes) => later(() => controller.sendUsbData(bytes)), hostTime);
    controller.onUsbData = (bytes) => later(() => usb.receive(bytes));
    return usb;
  }
}

function fittingOf(clock: VirtualClock, parts: JigParts): Fitting {
  const { board = "pico", isolator = true } = parts;
  if (!Object.hasOwn(RUNTIMES, board)) throw new InputError(`no board ${board} can be simulated`);
  const imperfections = imperfectionsOf(parts);
  const wires = new JigWires(clock, isolator, imperfections.riseNs, parts.circuit);
  return {
    wires,
    board,
    imperfections,
    chip: controllerParts(wires, imperfections, RUNTIMES[board].adc),
  };
}
