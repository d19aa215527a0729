import fc from "fast-check";
import { Packet, REPORT_RECEIVE } from "jacdac-ts";
import { expect, test } from "vitest";
import { eventText } from "../../core/client/log-entries.js";
import { ServiceLink } from "../../core/client/service-link.js";
import {
  PanelbenchCmd as Cmd,
  PanelbenchResult as Result,
  SRV_PANELBENCH,
} from "../../core/generated/service.js";
import { encodeProfile } from "../../core/client/encode-profile.js";
import { edidOf } from "../../core/profile/parse.js";
import { edidOfBlocks } from "../edids.js";
import { MS, onBench } from "./bench.js";

const serviceOf = (jig) => jig.bus.services({ serviceClass: SRV_PANELBENCH })[0];

test("the event log has each step, with its time", async () => {
  await onBench({ panel: "B131HW02-V0" }, async ({ client, light, jig }) => {
    let videoMs;
    jig.wires.controls.VIDEO.watch(() => (videoMs ??= jig.clock.nanos / MS));
    await client.stored();
    await client.readEvents();
    await light();
    const { entries, lost } = await client.readEvents();
    expect(lost).toBe(0);
    const toTenths = (words) => words.replace(/[\d.]+(?= V)/, (volts) => Number(volts).toFixed(1));
    expect(entries.map((event) => toTenths(eventText(event).trim()))).toEqual([
      ...[
        "no LVDS panel is attached",
        "VLED supply measured (12.0 V)",
        "VDD supply measured (2.5 V)",
      ],
      ...["VDD on", "VDD is good (2.5 V)", "HPD is high", "VIDEO on"],
      ...["VLED on", "VLED is good (12.0 V)", "PWM on", "LED_EN on", "duty 100 %"],
    ]);
    expect(Math.abs(entries[6].uptimeMs - videoMs)).toBeLessThanOrEqual(1.2);
  });
});

test("an event log that has overflowed says how much was lost", async () => {
  await onBench({}, async ({ client, light }) => {
    await client.stored();
    await client.readEvents();
    for (let cycle = 0; cycle < 10; cycle++) {
      await light();
      await client.setPower(false);
      await client.settle();
    }
    const { entries, lost } = await client.readEvents();
    expect([entries.length, lost]).toEqual([128, 10 * 20 - 128]);
  });
});

test("showEdid and comeToRest, the released names, keep working", async () => {
  await onBench({ companion: true }, async ({ client, jig }) => {
    await client.showEdid(edidOfBlocks(2));
    await client.setDdc(true);
    expect((await jig.readEdid(400)).bytes).toEqual(edidOfBlocks(2));
    expect(jig.comeToRest(100)).toEqual([]);
  });
});

test("a source gets nothing, then the profile's EDID, then one of 1 KB, then nothing", async () => {
  await onBench({ companion: true }, async ({ client, jig, profile }) => {
    const fetched = async () => (await jig.readEdid(400)).bytes;
    await client.serveEdid();
    expect(await fetched()).toHaveLength(0);
    await client.setDdc(true);
    expect(await fetched()).toEqual(edidOf(profile));
    await client.serveEdid(edidOfBlocks(8));
    expect(await fetched()).toEqual(edidOfBlocks(8));
    await client.setDdc(false);
    expect(await fetched()).toHaveLength(0);
    const { entries } = await client.readDdcLog();
    expect(entries.map(({ address }) => address)).toEqual([
      0, 0, 0, 0, 128, 256, 384, 512, 640, 768, 896,
    ]);
    await expect(client.serveEdid(new Uint8Array(1152))).rejects.toThrow("0 to 1024 bytes");
  });
});

test("the sequence keeps its gaps while EDIDs are being loaded", async () => {
  await onBench({ companion: true }, async ({ client }) => {
    for (const on of [true, false]) {
      await client.setPower(on);
      for (let count = 0; count < 3; count++) await client.serveEdid(edidOfBlocks(8));
      expect((await client.status()).state).toBe(on ? "lit" : "off");
    }
  });
});

test("a bare controller says that it has no DDC", async () => {
  await onBench({}, async ({ client }) => {
    expect((await client.status()).hasCompanion).toBe(false);
    for (const attempt of [client.serveEdid(), client.setDdc(true), client.readDdcLog()].map((p) =>
      p.catch(String),
    )) {
      expect(await attempt).toContain("no companion");
    }
  });
});

test("an encoded profile that is unsafe or damaged is refused", async () => {
  await onBench({ load: false }, async ({ client, jig, profile }) => {
    const link = await ServiceLink.find(jig.bus);
    async function load(bytes) {
      await link.command(Cmd.Upload, "u8 u16 b", [0, bytes.subarray(0, 200)]);
      await link.command(Cmd.Upload, "u8 u16 b", [200, bytes.subarray(200)]);
      return (await link.command(Cmd.LoadProfile, "u8 u16", [bytes.length]))[1];
    }
    const good = encodeProfile(profile);
    const offTime = good.findIndex((byte, at) => at >= 48 && byte === 12 && good[at + 1] === 0);
    const damages = {
      version: [0, 3],
      "video first": [42, 1],
      "line twice": [44, 1],
      "unknown line": [47, 6],
      "unknown edge": [48, 99],
      "no off time": [offTime, 3],
      "model outside the EDID": [40, 200],
      "duty range": [23, 0xff],
      "frequency range": [14, 1],
    };
    for (const [name, [offset, byte]] of Object.entries(damages)) {
      expect(await load(good.with(offset, byte)), name).toBe(Result.Malformed);
    }
    expect(await load(good.subarray(0, -1))).toBe(Result.Malformed);
    await expect(client.selectProfile("NOPE")).rejects.toThrow("no profile with that id");
    expect((await client.status()).profileId).toBeUndefined();
    expect(await load(good)).toBe(Result.Ok);
  });
});

test.each([true, false])(
  "no packet crashes it or breaks a gap (companion: %s)",
  async (companion) => {
    const code = fc.oneof(
      fc.integer({ min: 0x80, max: 0x9a }),
      fc.constantFrom(0, 0x1180, 0x1181, 0x2181, 0x1103, 0x2103, 0x1109),
    );
    const byte = fc.oneof(fc.nat(2), fc.nat(255));
    const data = fc.oneof(
      fc.array(byte, { maxLength: 7 }),
      fc.array(byte, { maxLength: 236, size: "max" }),
    );
    const packets = fc.sample(fc.tuple(code, data), { seed: 7, numRuns: 1500 });
    await onBench({ companion }, async ({ client, jig, light }) => {
      await light();
      for (const [command, bytes] of packets) {
        await serviceOf(jig).sendPacketAsync(Packet.from(command, Uint8Array.from(bytes)));
        await client.wait(10);
      }
      await client.wait(200);
      expect((await client.status()).profileId).toBe("B101EW05-V3");
    });
  },
);

test("a flood of requests costs reports, but not the command to switch off", async () => {
  await onBench({}, async ({ client, jig, light }) => {
    await light();
    let reports = 0;
    serviceOf(jig).on(REPORT_RECEIVE, () => reports++);
    for (let count = 0; count < 2000; count++) {
      const request =
        count === 500
          ? Packet.from(Cmd.SetPower, Uint8Array.of(0, 0))
          : Packet.from(Cmd.ReadStatus, Uint8Array.of(0));
      await serviceOf(jig).sendPacketAsync(request);
      await client.wait(0.5);
    }
    expect(jig.wires.vdd.value).toBe(0);
    expect(reports).toBeLessThan(55);
  });
});

test.each(["ReadRecording", "MarkRecording", "SetDdc"])(
  "a burst of %s does not exhaust the heap",
  async (name) => {
    await onBench({ companion: true }, async ({ client, jig, light }) => {
      await light();
      for (let count = 0; count < 400; count++) {
        await serviceOf(jig).sendPacketAsync(Packet.from(Cmd[name], new Uint8Array(5)));
        await client.wait(0.5);
      }
      await client.wait(300);
      expect((await client.settle()).state).toBe("lit");
    });
  },
);

test("the client sends a command again when its report is lost, and then gives up", async () => {
  await onBench({}, async ({ client, jig, light }) => {
    const deliver = jig.controller.onUsbData;
    jig.controller.onUsbData = () => {};
    jig.clock.after(500 * MS, () => (jig.controller.onUsbData = deliver));
    expect((await light()).state).toBe("lit");
    jig.controller.sendUsbData = () => {};
    await expect(client.status()).rejects.toThrow("did not answer");
    delete jig.controller.sendUsbData;
  });
});
