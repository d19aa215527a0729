/** Cycles a panel on a full simulated jig, and watches the firmware's heap: `npm run soak -- CYCLES`. */
import { findProfile } from "../core/profile/library.js";
import { runPlan } from "../host/jig/run/run-plan.js";
import { freeHeapBytes } from "../sim/runtime/heap-usage.js";
import { VirtualJig } from "../sim/virtual-jig.js";

const REPORTS = 10;
/** Readings fall at different points between two collections. Over 10,000 cycles, a tenth of a byte each. */
const WANDER_BYTES = 1000;

const cycles = Number(process.argv[2] ?? 10_000);
const profile = findProfile("B140RW01-V1");
const jig = await VirtualJig.create(profile, { companion: true });
const startMs = performance.now();
const freeBytes: number[] = [];
let mostFree = 0;

const record = await runPlan(jig, {
  profile,
  cycles,
  ddcKhz: 100,
  // The most of many readings is one just after a collection.
  onCycleDone: (cycle) => {
    mostFree = Math.max(mostFree, freeHeapBytes(jig.controller.memory));
    if (cycle % Math.ceil(cycles / REPORTS) !== 0) return;
    console.log(`cycle ${cycle}: ${mostFree} bytes free after a collection`);
    freeBytes.push(mostFree);
    mostFree = 0;
  },
});
const broken = record.checks.filter(({ breaches }) => breaches > 0).length;
console.log(
  `${record.outcome}${record.cause ? ` (${record.cause})` : ""}: ${record.cycles.completed} cycles, ${broken} broken, ` +
    `${(record.durationMs / 3.6e6).toFixed(2)} hours of the jig's time in ${((performance.now() - startMs) / 60_000).toFixed(1)} minutes`,
);
const isSteady = (freeBytes.at(-1) ?? 0) > Math.max(...freeBytes) - WANDER_BYTES;
console.log(isSteady ? "the heap is steady" : "the heap is shrinking");
process.exitCode = record.outcome === "pass" && broken === 0 && isSteady ? 0 : 1;
