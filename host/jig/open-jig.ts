import type { ControllerName } from "../../core/image/board-names.js";
import type { FaultName } from "../../sim/fault-names.js";
import { injectFault } from "../../sim/faults.js";
import { IMPERFECTION_NAMES, imperfectionsOf } from "../../sim/parts/imperfections.js";
import type { ChosenImperfections } from "../../sim/parts/imperfections.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import type { JigParts } from "../../sim/virtual-jig.js";
import type { ControllerVm } from "../../sim/vm/controller-vm.js";
import { declaredCircuit } from "../../core/circuit/file.js";
import type { Circuit } from "../../core/circuit/schema.js";
import { InputError, naming } from "../../core/errors.js";
import { codeOf, MAX_IMAGE_KB } from "../../core/image/runtime.js";
import { readSmallFile } from "../../core/files/read-file.js";
import type { Profile } from "../../core/profile/schema.js";
import type { Jig } from "./jig.js";

/** Which jig: the simulator with every part, unless these say otherwise. */
export interface JigFlags extends ChosenImperfections {
  port?: string | undefined;
  /** `reference`, `rev-a`, the path of a circuit file, or a circuit. A real jig stores it with the next profile. */
  circuit?: string | Circuit | undefined;
  image?: string | undefined;
  bootrom?: string | undefined;
  /** The simulator keeps real time, and is on the Jacdac bus of `devs devtools` too. */
  devtools?: boolean | undefined;
  /** Whose runtime the simulator follows. */
  board?: ControllerName | undefined;
  companion?: boolean;
  monitors?: boolean;
  isolator?: boolean;
  fault?: FaultName | undefined;
  /** Gives the simulator its firmware, and is attached to each jig before any of its time passes. */
  debugger?: { bytecode: Uint8Array; attach(jig: VirtualJig<ControllerVm>): void } | undefined;
}

const BOOTROM_KB = 16;
/** Every RP2040 boot ROM has this at 0x10. */
const BOOTROM_MAGIC = "Mu\x01";

/** A simulated jig needs `profile`, for the panel to put on it. */
export async function openJig(flags: JigFlags, profile?: Profile): Promise<Jig> {
  const { port, image, bootrom, companion = true, monitors = true, isolator = true, fault } = flags;
  const circuit = declaredCircuit(flags.circuit);
  if (flags.devtools && (port ?? image ?? bootrom) !== undefined)
    throw new InputError(
      "--devtools names the controller; leave out --port, --image and --bootrom",
    );
  if (port !== undefined) {
    if ((image ?? bootrom ?? fault) !== undefined || !companion || !monitors || !isolator) {
      throw new InputError(
        "--image, --bootrom, --fault and the --no-… options shape a simulated jig; leave out --port",
      );
    }
    if (flags.board !== undefined || IMPERFECTION_NAMES.some((name) => flags[name] !== undefined)) {
      throw new InputError(
        "--board, --adc-noise, --adc-offset, --rise-ns, --seed and --uptime-days shape a simulated jig; leave out --port",
      );
    }
    return (await import("./transport/serial-jig.js")).SerialJig.open(port, circuit);
  }
  if (!profile)
    throw new InputError("name a real jig with --port, or a panel to simulate with --panel");
  if ((image === undefined) !== (bootrom === undefined))
    throw new InputError("--image and --bootrom need each other");
  const parts = {
    companion,
    monitors,
    isolator,
    circuit,
    board: flags.board,
    ...imperfectionsOf(flags),
  };
  const jig =
    image === undefined || bootrom === undefined
      ? await simulate(profile, parts, flags)
      : VirtualJig.emulate(profile, {
          ...parts,
          flash: readImage(image),
          bootrom: readBootrom(bootrom),
        });
  if (fault) injectFault(jig, profile, fault);
  return jig;
}

async function simulate(profile: Profile, parts: JigParts, flags: JigFlags): Promise<VirtualJig> {
  if (flags.devtools) return VirtualJig.serve(profile, parts);
  const jig = await VirtualJig.create(profile, { ...parts, bytecode: flags.debugger?.bytecode });
  flags.debugger?.attach(jig);
  return jig;
}

function readImage(path: string): Uint8Array {
  return naming(path, () => codeOf("uf2", readSmallFile(path, MAX_IMAGE_KB)));
}

export function readBootrom(path: string): Uint8Array {
  return naming(path, () => {
    const rom = readSmallFile(path, BOOTROM_KB);
    if (Buffer.from(rom.subarray(0x10, 0x13)).toString("latin1") === BOOTROM_MAGIC) return rom;
    throw new InputError("is not an RP2040 boot ROM as raw bytes");
  });
}

export async function closeJig(jig: Jig): Promise<void> {
  await jig.close();
}

export function jigText(jig: Jig): string {
  if (jig.kind === "port") return `the jig at ${jig.path}`;
  if (jig.kind === "devtools") return "the virtual jig behind devtools";
  return jig.kind === "simulator" ? "the simulated jig" : "the emulated chip";
}
