/** Selecting panels and EDIDs in a session. */
import { expect, test } from "vitest";
import { toHex } from "../../../../core/edid/blocks.js";
import { findProfile, InputError } from "../../../../host/index.js";
import { edidOf } from "../../../../core/profile/parse.js";
import { edidOfBlocks } from "../../../edids.js";
import { scratchFile } from "../../../scratch.js";
import { openSession, PANEL, profile, sessionOnPort } from "./sessions.js";

const OWN_HEX = toHex(edidOf(profile), "");

test("a simulated jig has no profile until one is selected, and then gets that panel", async () => {
  const { session } = await openSession({ panel: undefined });
  await expect(session.on()).rejects.toThrow(InputError);
  await expect(session.run()).rejects.toThrow("no panel has been selected");
  expect((await session.select({ panel: "auto" })).profileId).toBe(PANEL);
  const other = findProfile("B140RW01-V1");
  await session.select({ panel: other.id });
  expect((await session.readPanelEdid()).edidHex).toBe(toHex(edidOf(other), ""));
  await session.on();
  const { VDD } = await session.measure();
  expect(VDD.amps).toBeCloseTo(session.jig.model.panel.vddAmps, 2);
  expect(VDD.watts).toBe(VDD.volts * VDD.amps);
  await expect(session.select({ panel: PANEL })).rejects.toThrow("switch it off first");
  await expect(session.select({ panel: "nonesuch" })).rejects.toThrow(InputError);
  expect(await session.status()).toMatchObject({ state: "lit", profileId: other.id });
  expect((await session.reset()).profileId).toBeUndefined();
});

test("a panel that is named as attached stays, so another's profile is refused power", async () => {
  const { session } = await openSession({ attach: PANEL });
  await session.select({ panel: "B116XW02-V0" });
  await expect(session.on()).rejects.toThrow("not the profile's");
});

test("a simulated fault goes with the jig to the next panel", async () => {
  const { session } = await openSession({ companion: false, fault: "vdd-overvolt" });
  await session.select({ panel: "B116XW02-V0" });
  await expect(session.on()).rejects.toThrow("VDD supply is outside");
});

test("the source reads what is served, and the log says how far", async () => {
  const { session } = await openSession();
  expect(await session.fetchEdid({ khz: 400 })).toEqual({ edidHex: OWN_HEX, lateBits: 0 });
  expect((await session.readDdcLog()).reads.map(({ count }) => count)).toEqual([1, 128]);
  await session.serveEdid({ badChecksum: true });
  expect((await session.fetchEdid()).edidHex).not.toBe(OWN_HEX);
  expect((await session.readDdcLog()).reads).toHaveLength(5);
  await session.serveEdid({ edid: scratchFile(edidOfBlocks(2)) });
  expect((await session.fetchEdid()).edidHex).toBe(toHex(edidOfBlocks(2), ""));
  expect((await session.setDdc({ on: false })).ddcOn).toBe(false);
  expect((await session.fetchEdid()).edidHex).toBe("");
  await expect(session.serveEdid({ nackAt: 200 })).rejects.toThrow("has 128 bytes");
});

test("a selected EDID is the one that a run serves", async () => {
  const { session } = await openSession();
  await session.select({ edid: edidOfBlocks(2) });
  expect((await session.run()).ddc.edidHex).toBe(toHex(edidOfBlocks(2), ""));
});

test.each(["reset", "close"])("%s leaves a real jig serving its valid EDID", async (name) => {
  const { jig, session } = await sessionOnPort();
  await session.select({ panel: profile });
  await session.serveEdid({ truncateAt: 10 });
  await session.setDdc({ on: false });
  await session[name]();
  expect(toHex((await jig.drive(jig.readEdid(100))).bytes, "")).toBe(OWN_HEX);
});

test("reset undoes a real jig's dimming", async () => {
  const { session } = await sessionOnPort({ companion: false });
  const usual = await session.on();
  await session.dim({ percent: 20, frequencyHz: 500, dcr: true });
  expect((await session.reset()).state).toBe("off");
  expect(await session.on()).toMatchObject({ pwm: usual.pwm, linesOn: usual.linesOn });
});

test("without a panel at the opening, nothing of a real jig's past settings is powered after reset", async () => {
  const { session: first, open } = await sessionOnPort({ companion: false });
  const usual = await first.on();
  await first.close();
  const session = open({});
  await session.dim({ percent: 10 });
  await session.reset();
  expect((await session.on()).pwm).toEqual(usual.pwm);
  for (const change of [
    () => session.dim({ frequencyHz: 500 }),
    () => session.select({ panel: "B101EW05-V7" }),
  ]) {
    await change();
    await session.reset();
    await session.reset();
    await expect(session.on()).rejects.toThrow("select a panel first");
    await session.select({ panel: PANEL });
    expect((await session.on()).pwm).toEqual(usual.pwm);
    await session.off();
  }
});

test("an on that waits behind a select which fails does not power the panel", async () => {
  const { session } = await openSession({ companion: false });
  const [, on] = await Promise.allSettled([session.select({ panel: "B116XW02-VO" }), session.on()]);
  expect([on.reason.message, (await session.status()).state]).toEqual([
    expect.stringContaining("a select before it has failed"),
    "off",
  ]);
});

test.each([
  ["run", "incoming", "by name, in one object"],
  ["on", 50, "by name, in one object"],
  ["dim", { percent: 5, scale: "cie" }, "must be one of linear"],
  ["injectFault", { name: "vdd-shrt" }, "there is no fault vdd-shrt"],
  ["dim", {}, "dim needs percent"],
  ["dim", { percent: 101 }, "outside the range"],
  ["wait", { ms: NaN }, "must be from 0"],
  ["wait", { ms: -1 }, "must be from 0"],
  ["select", {}, "needs a panel or an EDID"],
  ["fetchEdid", { khz: 0 }, "from 1 to 400"],
  ["run", { plan: "nonesuch" }, "neither a file nor a built-in plan"],
])("%s with %j is refused, and the panel stays lit", async (name, params, cause) => {
  const { session } = await openSession({ companion: false });
  await session.on();
  await expect(session[name](params)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(cause),
  });
  expect((await session.status()).state).toBe("lit");
});
