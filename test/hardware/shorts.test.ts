import { expect, test } from "vitest";
import { resistor } from "../../hardware/parts/passives.js";
import { CORNERS } from "../../hardware/spice/corner.js";
import { measureShort } from "../../hardware/spice/measure-shorts.js";
import { railWaveforms } from "../../hardware/spice/rail-bench.js";
import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";
import { RAILS } from "../../core/profile/edges.js";
import { describeInNgspice } from "./ngspice.js";
import { withPart, without } from "./spoil.js";

describeInNgspice("a short on a rail at its highest voltage", () => {
  test.each(RAILS.flatMap((rail) => ["before", "after"].map((when) => [rail, when])))(
    "on %s, %s power-up, is held to a current that the monitor can read",
    (rail, when) => {
      const { maxVolts, maxAmps } = REFERENCE_CIRCUIT[rail];
      for (const corner of CORNERS) {
        const short = measureShort({ corner }, rail, maxVolts, when);
        expect(short.exceeded).toEqual([]);
        expect(short.heldAmps).toBeGreaterThan(0.99 * maxAmps);
        expect(short.heldAmps).toBeLessThan(short.monitorAmps);
        // The peak is brief, and adds less heat than another millisecond at the limit would.
        expect(short.peakUs).toBeLessThanOrEqual(when === "before" ? 0 : 5);
        expect(short.firstAmpsSquaredMs).toBeLessThan(2 * short.heldAmps ** 2);
        const ms = when === "before" ? 100 : 25;
        expect(short.joules).toBeLessThan((maxVolts * short.heldAmps * ms) / 1000);
      }
    },
  );

  test("a limit that is too high is caught", () => {
    const short = measureShort({ sheets: withPart("R22", resistor(1500)) }, "VLED", 28, "after");
    expect(short.heldAmps).toBeGreaterThan(short.monitorAmps);
  });

  test("the diode at the output takes the harness's current when the switch cuts it", () => {
    const lowest = (board) => measureShort(board, "VLED", 28, "after").lowestOutputVolts;
    expect(lowest({})).toBeGreaterThan(-5);
    expect(lowest({ sheets: without("D2") })).toBeLessThan(-20);
  });

  test("VLED's switch latches off after its time, if nothing else ends the short", () => {
    const { limitAmps, limitMs, delayMs } = REFERENCE_CIRCUIT.VLED;
    const { amps } = railWaveforms({
      rail: "VLED",
      supplyVolts: 12,
      supplyOhms: 0.1,
      panelMicrofarads: 10,
      short: { atMs: 0, ohms: 0.05 },
      enableMs: 1,
      disableMs: 250,
      endMs: 250,
      stepMs: 0.5,
    });
    expect(amps.at(100)).toBeCloseTo(limitAmps, 1);
    expect(amps.crossingMs(limitAmps / 2, 100) / (1 + delayMs + limitMs)).toBeCloseTo(1, 1);
  });
});
