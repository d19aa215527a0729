import { loadVm } from "./devicescript/load-vm.js";
import { SECTOR_BYTES } from "./rp2040-flash.js";

/**
 * The runtime's flash store with a program in it, without the blank sectors at its end.
 * As in `devs bundle`, the VM writes it, because it has the same storage code as the boards.
 */
export async function programStore(bytecode: Uint8Array, pages: number): Promise<Uint8Array> {
  const store = new Uint8Array(pages * SECTOR_BYTES).fill(0xff);
  const vm = await loadVm(() => 1000);
  vm.dmesg = vm.sendPacket = () => {};
  vm.flashSize = store.length;
  vm.flashLoad = () => store;
  vm.flashSave = (bytes) => store.set(bytes);
  vm.devsInit();
  const error = vm.devsDeploy(bytecode);
  if (error !== 0) throw new Error(`the VM refused the firmware with error ${error}`);
  const used = store.findLastIndex((byte) => byte !== 0xff) + 1;
  return store.slice(0, Math.ceil(used / SECTOR_BYTES) * SECTOR_BYTES);
}

/** The store starts with two copies of its directory, a sixteenth of it each, which hold the settings. */
export function directoryBytes(pages: number): number {
  return 2 * (pages / 16) * SECTOR_BYTES;
}
