import { readdirSync } from "node:fs";
import { Packet } from "jacdac-ts";
import { describe, expect, test } from "vitest";
import { edidOf } from "../../../../core/profile/parse.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { readRecord } from "../../../cli.js";
import { edidOfBlocks } from "../../../edids.js";
import { scratchFile, scratchFolder } from "../../../scratch.js";
import { canPlugIn, ends, MS, PANEL, plugIn, profile } from "./pseudo-port.js";

describe.runIf(canPlugIn)("on a serial port", () => {
  test("on, dim, status and off drive the panel, and keep every gap", async () => {
    const bench = await plugIn();
    expect(await bench.run("on")).toEqual(ends(2, "no profile"));
    expect(await bench.run("on", ...PANEL)).toEqual(ends(0, "VDD, VIDEO, VLED, PWM, LED_EN"));
    expect(
      await bench.run("dim", "40", "--scale", "duty", "--frequency", "500", "--dcr", "on"),
    ).toEqual(ends(0, "500 Hz, 40 %"));
    expect(await bench.run("dim", "2", "--scale", "duty")).toEqual(ends(2, "range of 5 to 100 %"));
    expect(await bench.run("on", "--panel", "B131HW02-V0")).toEqual(ends(2, "switch it off first"));
    expect(await bench.run("dim", "9", "--panel", "B131HW02-V0")).toEqual(ends(2, "holds B101"));
    expect(await bench.status()).toMatchObject({
      state: "lit",
      fault: "None",
      ddcOn: true,
      profileId: profile.id,
    });
    expect(bench.jig.wires.controls.DCR_EN.value).toBe(true);
    expect((await bench.spawn("off")).status).toBe(0);
    expect(bench.jig.wires.vdd.value).toBeLessThan(0.33);
    const { checks } = bench.evidence.finish();
    expect(checks.filter(({ verdict }) => verdict !== "pass")).toEqual([]);
  });

  test("select stores a choice and powers nothing", async () => {
    const bench = await plugIn();
    expect(
      (await bench.run("select", ...PANEL, "--edid", scratchFile(edidOfBlocks(2)))).status,
    ).toBe(0);
    expect(bench.evidence.finish().cycles).toBe(0);
    bench.fit(
      await VirtualJig.create(profile, {
        companion: true,
        flash: bench.jig.controller.flash,
        companionFlash: bench.jig.companion.flash,
      }),
    );
    expect(await bench.status()).toMatchObject({
      state: "off",
      profileId: profile.id,
      ddcOn: true,
      unsaved: false,
    });
  });

  test("a fault exits 1 and stays, until off clears it", async () => {
    const bench = await plugIn({ companion: false });
    bench.jig.model.VDD.supplyVolts = 5;
    const refusal = ends(1, /wanted 3 to 3\.6 V, measured (4\.99\d?|5(\.00\d)?) V/);
    expect(await bench.run("on", ...PANEL)).toEqual(refusal);
    expect(await bench.run("on")).toEqual(ends(1, "off --clear-fault"));
    expect(await bench.run("status")).toEqual(ends(1, "10: the VDD supply"));
    expect(await bench.run("run", ...PANEL)).toEqual(ends(3, "latched before this run"));
    expect((await bench.run("off", "--clear-fault")).status).toBe(0);
    expect(await bench.run("faults")).toEqual({ ...refusal, status: 0 });
    expect(JSON.parse((await bench.run("faults", "--json")).output)).toMatchObject([
      {
        count: 1,
        fault: "VddSupply",
        figures: { unit: "V", min: 3, max: 3.6, measured: expect.closeTo(5, 1) },
      },
    ]);
  });

  test("run --clear-fault clears a fault from before, and says so", async () => {
    const bench = await plugIn({ companion: false });
    bench.jig.model.VDD.supplyVolts = 5;
    await bench.run("on", ...PANEL);
    bench.jig.model.VDD.supplyVolts = 3.3;
    expect(await bench.run("run", ...PANEL, "--clear-fault")).toEqual(
      ends(0, "was cleared: the VDD supply"),
    );
  });

  test("run judges the event log of a jig that was left on, and claims nothing of its wires", async () => {
    const [bench, folder] = [await plugIn({ companion: false }), scratchFolder()];
    await bench.run("on", ...PANEL);
    expect(await bench.run("run", ...PANEL, "--cycles", "2", "--out", folder)).toEqual(
      ends(0, "No wire was measured"),
    );
    expect(readdirSync(folder)).toEqual(["junit.xml", "report.html", "report.json"]);
    const record = readRecord(folder);
    expect(record).toMatchObject({
      outcome: "pass",
      evidence: "event-log",
      jig: { kind: "port", port: bench.path },
    });
    const passed = record.checks.filter(({ verdict }) => verdict === "pass");
    expect(passed.map(({ name }) => name)).not.toContain("VDD at 10 % to VDD up");
    expect(passed.map(({ unit, measured }) => [unit, measured.count])).toEqual([
      ...Array(17).fill(["ms", 2]),
      ...Array(4).fill(["V", 2]),
      ["times", 2],
    ]);
    // Each range of the account takes in what the wires saw, but for the rounding to milliseconds.
    const wires = bench.evidence.finish().checks;
    for (const name of [
      "VDD up to video on",
      "video on to LED_EN high",
      "VLED falling to video off",
    ]) {
      const [logged, seen] = [passed, wires].map(
        (checks) => checks.find((check) => check.name === name).measured,
      );
      expect(logged.min, name).toBeLessThanOrEqual(seen.max + 1);
      expect(logged.max, name).toBeGreaterThanOrEqual(seen.min - 1);
      expect(logged.max - logged.min, name).toBeLessThan(8);
    }
  });

  test("run judges the companion's recording, of a panel that it has identified itself", async () => {
    const [bench, folder] = [await plugIn(), scratchFolder()];
    expect(await bench.run("run", "--panel", "auto", "--cycles", "2", "--out", folder)).toEqual(
      ends(0, "from the companion's recording"),
    );
    expect(readdirSync(folder).sort()).toEqual([
      "junit.xml",
      "recorded.vcd",
      "report.html",
      "report.json",
    ]);
    const record = readRecord(folder);
    expect(record).toMatchObject({
      evidence: "recorded-wires",
      unchecked: [],
      profile: { id: profile.id },
    });
    expect(record.ddc.edidHex).toBe(Buffer.from(edidOf(profile)).toString("hex").toUpperCase());
    expect(record.checks[0]).toMatchObject({
      name: "VDD at 10 % to VDD up",
      measured: { count: 2, mean: expect.closeTo(bench.jig.model.VDD.riseMs, 1) },
    });
  });

  test("a run that is killed has its panel powered down in order, but one left on stays on", async () => {
    const bench = await plugIn();
    await bench.run("on", ...PANEL);
    bench.jig.clock.advance(10_000 * MS);
    expect(bench.jig.wires.controls.LED_EN.value).toBe(true);
    await bench.run("off");
    bench.whenLit(() => bench.child.kill("SIGKILL"));
    await bench.spawn("run", ...PANEL, "--cycles", "100");
    bench.jig.clock.advance(3500 * MS);
    expect(bench.jig.wires.live()).toEqual([]);
    expect(bench.evidence.finish().checks.filter(({ breaches }) => breaches > 0)).toEqual([]);
    expect(await bench.run("status")).toEqual(ends(3, "the host was lost"));
    expect(await bench.run("run", ...PANEL)).toEqual(ends(0, "was cleared: the host was lost"));
  });

  test("run fails a controller that stalls through a maximum", async () => {
    const bench = await plugIn({ companion: false });
    bench.jig.wires.rails.VDD.unloaded.watch(
      (volts) =>
        volts === 3.3 && !bench.jig.wires.controls.VIDEO.value && bench.jig.controller.stall(80),
    );
    expect(await bench.run("run", ...PANEL)).toEqual(ends(1, "FAIL VDD up to video on"));
  });

  test("run fails a fall that even its log shows too slow, and warns of a high supply", async () => {
    const bench = await plugIn({ companion: false, monitors: false });
    Object.assign(bench.jig.model.VDD, { fallMs: 200, supplyVolts: 3.75 });
    const result = await bench.run("run", ...PANEL);
    expect(result).toEqual(ends(1, "broken: VDD falling to VDD down"));
    expect(result.output).toMatch(/VDD by the jig's ADC: 3.[67]\d+ V in cycle 1/);
  });

  test.each(["run", "on"])(
    "%s does not succeed if the button keeps the panel from lighting",
    async (command) => {
      const bench = await plugIn({ companion: false });
      const { wires, clock } = bench.jig;
      wires.controls.VDD.watch((high) => {
        wires.powerButton.set(high);
        clock.after(100 * MS, () => wires.powerButton.set(false));
      });
      expect(await bench.run(command, ...PANEL)).toEqual(ends(3, "Power button pressed"));
    },
  );

  test("run lights at the profile's frequency, whatever dim has left", async () => {
    const bench = await plugIn({ companion: false });
    await bench.run("select", ...PANEL);
    expect((await bench.run("dim", "--frequency", "1500")).status).toBe(0);
    expect(await bench.run("run", ...PANEL)).toEqual(ends(0, "PASS"));
    const { measured } = bench.evidence.finish().checks.find(({ unit }) => unit === "Hz");
    expect(measured.max).toBeLessThan(1010);
  });

  test.each(["SIGINT", "SIGHUP"])("%s powers the panel down in order", async (signal) => {
    const bench = await plugIn({ companion: false });
    bench.whenLit(() => bench.child.kill(signal));
    expect(await bench.spawn("run", ...PANEL, "--cycles", "100")).toEqual(ends(130, "ABORTED"));
    expect(bench.jig.wires.vdd.value).toBe(0);
    expect(bench.evidence.finish().checks.filter(({ breaches }) => breaches > 0)).toEqual([]);
  });

  test("a reboot is named, and exits 3", async () => {
    const bench = await plugIn({ companion: false });
    const rebooted = await VirtualJig.create(profile, { companion: false });
    bench.whenLit(() => bench.fit(rebooted));
    expect(await bench.run("run", ...PANEL)).toEqual(ends(3, "the jig has rebooted"));
  });

  test("a pulled cable is named, exits 3, and still leaves a record", async () => {
    const [bench, folder] = [await plugIn({ companion: false }), scratchFolder()];
    bench.whenLit(() => bench.unplug());
    expect(await bench.spawn("run", ...PANEL, "--out", folder)).toEqual(ends(3, "was lost"));
    expect(readRecord(folder).outcome).toBe("error");
  });

  test("firmware of another protocol version is refused before anything is switched", async () => {
    const alter = (frame) => {
      const [packet] = Packet.fromFrame(frame, 0);
      if (packet.serviceIndex !== 1 || packet.serviceCommand !== 0x1180) return frame;
      packet.data[0] = 2;
      return packet.toBuffer();
    };
    const bench = await plugIn({ companion: false, alter });
    expect(await bench.run("on", ...PANEL)).toEqual(ends(3, "speaks protocol 2"));
    expect(bench.evidence.finish().cycles).toBe(0);
  });
});
