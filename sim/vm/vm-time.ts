import type { VmModule } from "../../core/image/devicescript/load-vm.js";
import { NS_PER_MS, NS_PER_US } from "../../core/trace/trace.js";
import type { VirtualClock } from "../time/clock.js";
import type { Crystal } from "../parts/crystal.js";
import { findRuntimeClock, RuntimeClock } from "../runtime/runtime-clock.js";

/** The VM takes a start time of 0 for "not yet started". */
const EPOCH_MS = 1000;
const WRAP_MS = 2 ** 32;
export const AROUND_WRAP_NS = 3 * NS_PER_MS;
/** Its static variables lie below this. */
const STATIC_BYTES = 1024 * 1024;

/** It is the same in every VM. */
let clockAddress: number | undefined;

/** What the VM takes for the time: the virtual clock, by its crystal, and perhaps made older. */
export class VmTime {
  /** When the low 32 bits of its milliseconds next wrap, to within two milliseconds. */
  wrapNs = Infinity;
  private hasWrapped = false;
  private searchedNs = 0;

  constructor(
    private readonly clock: VirtualClock,
    private readonly crystal: Crystal,
  ) {}

  /** The half keeps the VM's rounding down to microseconds clear of floating-point error. */
  readonly nowMs = (): number => {
    const ns = this.searchedNs + this.clock.nanos * this.crystal.rate;
    return EPOCH_MS + (Math.floor(ns / NS_PER_US) + 0.5) / 1000;
  };

  /** The true time in which so many of the VM's microseconds are sure to have passed. */
  trueNs(us: number): number {
    return Math.ceil((us * NS_PER_US) / this.crystal.rate);
  }

  /** The first call must come before any program runs. */
  setUptime(vm: VmModule, uptimeMs: number): void {
    const runtimeClock = this.find(vm);
    vm._jd_em_process();
    runtimeClock.ms = uptimeMs;
    this.hasWrapped = false;
    this.wrapNs = this.clock.nanos + this.trueNs(1000 * (WRAP_MS - (uptimeMs % WRAP_MS)));
  }

  /**
   * In that millisecond the runtime starts no fiber, because it takes a wake time of 0 for "never". Asking
   * also brings its clock across the wrap, or a socket's event would be given a wake time from before it.
   */
  isAtZero(vm: VmModule): boolean {
    if (this.hasWrapped || this.clock.nanos < this.wrapNs - AROUND_WRAP_NS) return false;
    vm._jd_em_process();
    const lowMs = this.find(vm).ms % WRAP_MS;
    this.hasWrapped = lowMs > 0 && lowMs < WRAP_MS / 2;
    return lowMs === 0;
  }

  private find(vm: VmModule): RuntimeClock {
    const memory = (): Uint8Array => vm.HEAPU8.subarray(0, STATIC_BYTES);
    if (clockAddress !== undefined) return new RuntimeClock(memory, clockAddress);
    this.searchedNs += 10 * NS_PER_MS;
    const search = findRuntimeClock(memory);
    for (;;) {
      vm._jd_em_process();
      const step = search.next();
      if (step.done) return ((clockAddress = step.value.address), step.value);
      this.searchedNs += step.value;
    }
  }
}
