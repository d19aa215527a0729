/** DeviceScript's WebAssembly VM, with its clock and sockets in our hands. */
import { bundledModule } from "./bundle.js";

/** The part of the Emscripten module that we use. */
export interface VmModule {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  /** Runs every fiber that is ready. Returns the microseconds until it next needs to run. */
  _jd_em_process(): number;
  _jd_em_frame_received(pointer: number): number;
  _jd_em_tcpsock_on_event(event: number, pointer: number, bytes: number): void;
  flashSize?: number;
  flashLoad?(): Uint8Array;
  /** Called after each write, with the flash up to its last used byte but one. */
  flashSave?(bytes: Uint8Array): void;
  devsInit(): void;
  devsSetDeviceId(hex: string): void;
  devsDeploy(bytecode: Uint8Array): number;
  sendPacket(frame: Uint8Array): void;
  dmesg(line: string): void;
  panicHandler(code: number): void;
  sockIsAvailable(): boolean;
  sockOpen(host: number, port: number): number;
  sockWrite(pointer: number, bytes: number): number;
  sockClose(): number;
}

let newFactory: ((date: object) => () => Promise<VmModule>) | undefined;

export function loadVm(nowMs: () => number): Promise<VmModule> {
  newFactory ??= bundledModule("devicescript_vm");
  return newFactory({ now: nowMs })();
}
