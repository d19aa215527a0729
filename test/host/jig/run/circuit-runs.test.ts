import { existsSync } from "node:fs";
import { join } from "node:path";
import { Packet, SystemCmd } from "jacdac-ts";
import { describe, expect, test } from "vitest";
import { findCircuit } from "../../../../core/circuit/file.js";
import { encodeCircuit } from "../../../../core/circuit/encode.js";
import { JigClient } from "../../../../core/client/jig-client.js";
import {
  PanelbenchCmd as Cmd,
  PanelbenchFault as Fault,
} from "../../../../core/generated/service.js";
import { findProfile } from "../../../../core/profile/library.js";
import { runPlan } from "../../../../host/jig/run/run-plan.js";
import { JigSession } from "../../../../host/jig/session/session.js";
import { injectFaultNow } from "../../../../sim/faults.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";
import { circuitWith } from "../../../circuits.js";
import { panelbench, readRecord } from "../../../cli.js";
import { edidOfBlocks } from "../../../edids.js";
import { within } from "../../../firmware/bench.js";
import { afterUse, choose, custom } from "../../../firmware/flashes.js";
import { gap, withGaps } from "../../../profiles.js";
import { scratchFile, scratchFolder } from "../../../scratch.js";
import { canPlugIn, ends, PANEL, plugIn, profile } from "../transport/pseudo-port.js";

const OWN_FILE = "test/fixtures/circuit-v1.yaml";
const LOGIC_1V8 = "test/fixtures/profiles/logic-1v8.json";
/** Other dividers and shunts, and the usual logic level. */
const own = { ...findCircuit(OWN_FILE), logicVolts: 3.3 };

describe("the command line", () => {
  test("refuses a panel with 1.8 V logic before anything is written, and serves it on a jig that has that", async () => {
    const out = join(scratchFolder(), "out");
    const { status, stderr } = await panelbench("run", "--panel", LOGIC_1V8, "--out", out);
    expect([status, existsSync(out)]).toEqual([2, false]);
    expect(stderr).toMatch(/at most 1.95 V.*level shifter/);
    expect(
      (await panelbench("run", "--panel", LOGIC_1V8, "--circuit", OWN_FILE, "--out", out)).status,
    ).toBe(0);
    expect(readRecord(out).jig.circuit).toEqual(findCircuit(OWN_FILE));
  });

  test("serves a 22 W backlight", async () => {
    const { status, stdout } = await panelbench(
      "run",
      "--panel",
      "test/fixtures/profiles/backlight-22w.json",
      "--json",
    );
    const watts = JSON.parse(stdout).draws.map(({ VLED }) => (VLED ? VLED.volts * VLED.amps : 0));
    expect([status, Math.max(...watts)]).toEqual([0, within(22, 1)]);
  });

  test("names the capacitor for a slow rise, and passes once that is declared", async () => {
    const slow = scratchFile(
      JSON.stringify(withGaps([gap("VDD.rise10", "VDD.rise90", 8, 20)])),
      "slow.json",
    );
    const { status, stderr } = await panelbench("run", "--panel", slow);
    const [, value] = /declare VDD.rampNanofarads: ([\d.]+)/.exec(stderr);
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining(
        `change ${findCircuit("reference").VDD.rampCapacitor} to ${value} nF`,
      ),
    ]);
    const file = scratchFile(
      `formatVersion: 1\nbase: reference\nVDD: { rampNanofarads: ${value} }`,
    );
    const { outcome, checks } = JSON.parse(
      (await panelbench("run", "--panel", slow, "--circuit", file, "--json")).stdout,
    );
    const rise = checks.find((check) => check.gap?.to === "VDD.rise90");
    expect([outcome, rise.measured.mean]).toEqual(["pass", within(12.6, 1)]);
  });

  test("`circuit` prints a file that reads back the same", async () => {
    expect(findCircuit(scratchFile((await panelbench("circuit", "rev-a")).stdout))).toEqual(
      findCircuit("rev-a"),
    );
  });
});

describe("a simulated jig", () => {
  test.each([
    ["reference", "pass", undefined],
    ["rev-a", "fail", { min: 5.5, max: 18 }],
  ])("with the circuit %s and 20.9 V on VLED gives a %s", async (name, outcome, figures) => {
    const jig = await VirtualJig.create(profile, { companion: false, circuit: findCircuit(name) });
    jig.model.VLED.supplyVolts = 20.9;
    let wasPowered = false;
    jig.wires.controls.VDD.watch(() => (wasPowered = true));
    const record = await runPlan(jig, { profile });
    expect([record.outcome, wasPowered]).toEqual([outcome, outcome === "pass"]);
    if (figures) expect(record.fault).toMatchObject({ fault: "VledSupply", figures });
  });

  test.each([true, false])(
    "with other dividers and shunts measures true volts and amps (companion: %s)",
    async (companion) => {
      const jig = await VirtualJig.create(profile, { companion, circuit: own });
      const { outcome, checks, draws } = await runPlan(jig, { profile, evidence: "jig" });
      const measured = (name) => checks.find((check) => check.name === name).measured.max;
      const names = companion
        ? ["VDD with video on", "VLED while lit"]
        : ["VDD by the jig's ADC", "VLED by the jig's ADC"];
      expect([outcome, ...names.map(measured)]).toEqual([
        "pass",
        within(3.28, 0.06),
        within(12, 0.2),
      ]);
      const most = (rail) => Math.max(...draws.map((draw) => draw[rail]?.amps ?? 0));
      const { vddAmps, ledWatts } = jig.model.panel;
      expect([most("VDD"), most("VLED")]).toEqual([
        within(vddAmps, 0.003),
        within(ledWatts / 12, 0.005),
      ]);
    },
  );

  test("has its companion guard the rails through those dividers too", async () => {
    // Through the reference's divider, this healthy VDD would read as collapsed.
    const circuit = circuitWith({ VDD: { divider: 5 }, VLED: { divider: 40 } });
    const jig = await VirtualJig.create(profile, { companion: true, circuit });
    const session = new JigSession(jig, { profile });
    await session.on();
    expect((await session.wait({ ms: 500 })).state).toBe("lit");
    jig.controller.hang();
    injectFaultNow(jig, profile, "vled-short");
    jig.clock.advance(30e6);
    expect(jig.wires.controls.LED_EN.value).toBe(false);
  });

  test("refuses in a session what its circuit cannot serve, and keeps the panel that it had", async () => {
    const session = await JigSession.open({
      panel: profile.id,
      circuit: "rev-a",
      companion: false,
    });
    await expect(session.select({ panel: LOGIC_1V8 })).rejects.toThrow(
      "circuit (rev-a) cannot serve",
    );
    expect(await session.on()).toMatchObject({
      state: "lit",
      profileId: profile.id,
      circuit: "rev-a",
    });
    await session.close();
  });
});

describe("the firmware", () => {
  const connect = (jig, circuit, script) =>
    jig.drive(JigClient.connect(jig.bus, undefined, circuit).then(script));

  test.each([true, false])(
    "keeps a circuit over a power cut, beside the largest EDID (companion: %s)",
    async (companion) => {
      const edid = edidOfBlocks(8);
      const flashes = await afterUse({ companion, circuit: own }, (client) =>
        companion ? choose(client, custom, edid) : client.loadProfile(custom),
      );
      const jig = await VirtualJig.create(custom, { ...flashes, circuit: own });
      await connect(jig, undefined, async (client) => {
        expect(client.circuit).toEqual(own);
        if (companion) expect((await jig.readEdid(400)).bytes).toEqual(edid);
        await client.setPower(true);
        await client.settle();
        await client.wait(300);
        expect((await client.readDraw()).VDD.amps).toEqual(within(jig.model.panel.vddAmps, 0.003));
      });
    },
  );

  test("takes no other circuit while the panel is on, and no malformed one", async () => {
    const jig = await VirtualJig.create(profile, { companion: false });
    await connect(jig, undefined, async (client) => {
      const valid = encodeCircuit(own);
      for (const bytes of [
        valid.with(0, 2),
        valid.slice(0, 50),
        valid.with(3, 9),
        valid.with(6, 0x80),
      ])
        await expect(client.changes.send("SetCircuit", [bytes])).rejects.toThrow("malformed");
      await client.loadProfile(profile);
      await client.setPower(true);
      await expect(client.changes.send("SetCircuit", [valid])).rejects.toThrow("switch it off");
      expect(await client.settle()).toMatchObject({
        state: "lit",
        fault: Fault.None,
        hasOwnCircuit: false,
      });
    });
  });

  test("keeps no profile over a change of circuit, and offers none of its own for another", async () => {
    const jig = await VirtualJig.create(profile, { companion: false });
    await connect(jig, undefined, (client) => client.loadProfile(profile));
    await connect(jig, findCircuit("rev-a"), async (client) => {
      await expect(client.selectProfile(profile.id)).rejects.toThrow("for the reference circuit");
      await client.tryProfile(custom);
      await expect(client.setPower(true)).rejects.toThrow("has no profile");
      await expect(client.changes.send("SelectProfile", [profile.id])).rejects.toThrow(
        "for the reference circuit",
      );
    });
  });

  test("takes a backlight's current at the end of its monitor's range for an overload", async () => {
    const circuit = circuitWith({ VLED: { shuntOhms: 0.1 } });
    const strong = structuredClone(profile);
    strong.ratings.vled.watts = { max: 8 };
    const jig = await VirtualJig.create(strong, { companion: false, circuit });
    jig.model.panel.ledWatts = 26;
    const session = new JigSession(jig, { profile: strong });
    await expect(session.on().then(() => session.wait({ ms: 500 }))).rejects.toThrow(
      "too much power",
    );
  });

  test("is not asked for power with a profile that was fitted to another circuit", async () => {
    const jig = await VirtualJig.create(profile, { companion: false });
    await connect(jig, undefined, (client) => client.loadProfile(profile));
    await connect(jig, findCircuit("rev-a"), async (client) => {
      await expect(client.setPower(true)).rejects.toThrow("select a panel first");
      await Promise.all([client.loadProfile(profile), client.setPower(true)]);
      expect(await client.settle()).toMatchObject({ state: "lit", hasOwnCircuit: true });
    });
  });
});

describe.runIf(canPlugIn)("on a serial port", () => {
  test("a jig remembers its circuit for later commands, until it is told of another", async () => {
    const bench = await plugIn({ companion: false });
    const high = findProfile(profile.id);
    high.ratings.vled.volts = { min: 19, max: 21 };
    const needs20V = ["--panel", scratchFile(JSON.stringify(high), "high.json")];
    expect(await bench.run("select", ...PANEL, "--circuit", "rev-a")).toEqual(
      ends(0, /Circuit +rev-a/),
    );
    expect(await bench.run("run", ...needs20V)).toEqual(ends(2, "TPS22810 works from 2.7 to 18 V"));
    expect(bench.evidence.finish().cycles).toBe(0);
    expect(await bench.run("select", ...needs20V, "--circuit", "reference")).toEqual(
      ends(0, /Circuit +reference/),
    );
    expect(await bench.status()).toMatchObject({ circuit: "reference", hasOwnCircuit: false });
  });

  test("firmware that knows no circuits is given a circuit's limits, but not other dividers", async () => {
    const alter = (frame) => {
      const [packet] = Packet.fromFrame(frame, 0);
      if (packet.serviceIndex !== 1 || packet.serviceCommand !== Cmd.SetCircuit) return frame;
      packet.serviceCommand = SystemCmd.CommandNotImplemented;
      packet.data = Uint8Array.of(Cmd.SetCircuit, 0, 0, 0);
      return packet.toBuffer();
    };
    const bench = await plugIn({ companion: false, alter });
    bench.jig.model.VLED.supplyVolts = 20;
    expect(await bench.run("on", ...PANEL, "--circuit", "rev-a")).toEqual(
      ends(1, "wanted 5.5 to 18 V"),
    );
    expect(await bench.run("select", "--panel", LOGIC_1V8, "--circuit", OWN_FILE)).toEqual(
      ends(3, "flash it from this version"),
    );
  });
});
