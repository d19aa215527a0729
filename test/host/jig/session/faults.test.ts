/** The lease, and how a session tells of what goes wrong. */
import { expect, test } from "vitest";
import { JigError, PanelError, injectFaultNow, wireEvidence } from "../../../../host/index.js";
import { FAULT_NAMES } from "../../../../sim/fault-names.js";
import { brokenChecks, openSession, profile, sessionOnPort } from "./sessions.js";

test("the lease is kept between calls, and a panel goes down in order once it is not", async () => {
  const { jig, session, idle } = await sessionOnPort();
  const evidence = wireEvidence(jig, profile);
  await session.on();
  await idle(20_000);
  expect(await session.status()).toMatchObject({ state: "lit", fault: "None" });
  await session.release();
  await idle(4000);
  expect([jig.wires.live(), brokenChecks(evidence)]).toEqual([[], []]);
});

test("the lease is kept during a long series of calls that do not ask for the status", async () => {
  const { session } = await openSession({ companion: false });
  const { uptimeMs } = await session.on();
  for (let count = 0; count < 400; count++) await session.faults();
  const status = await session.status();
  expect([status.state, status.uptimeMs - uptimeMs > 6000]).toEqual(["lit", true]);
});

test("on clears the lost host of an earlier session, and says so; without a lease it refuses", async () => {
  const { session, open, idle, told } = await sessionOnPort({ companion: false });
  await session.on();
  await session.release();
  await idle(5000);
  const next = open();
  await expect(next.on({ leased: false })).rejects.toThrow("the host was lost");
  expect((await next.on()).state).toBe("lit");
  expect(told.map(({ method }) => method)).toEqual(["fault", "note"]);
});

test.each(["off", "close", "reset", "wait", "measure", "select"])(
  "a fault between two calls is told at once, and thrown by %s",
  async (name) => {
    const { jig, session, idle, told } = await sessionOnPort();
    await session.on();
    injectFaultNow(jig, profile, "led-open");
    await idle(2000);
    expect(told).toMatchObject([{ method: "fault", params: { fault: "BacklightDark" } }]);
    const error = await session[name]({ ms: 1, panel: profile }).catch((error) => error);
    expect(error).toBeInstanceOf(PanelError);
    expect(error.fault).toEqual(told[0].params);
  },
);

test("a fault that has been seen refuses power until it is cleared, and does not fail off", async () => {
  const { jig, session, idle, told } = await sessionOnPort();
  await session.on();
  injectFaultNow(jig, profile, "vled-short");
  await idle(1000);
  expect((await session.status()).latched.fault).toBe("VledCollapsed");
  expect((await session.off()).state).toBe("off");
  expect((await session.reset()).fault).toBe("VledCollapsed");
  await expect(session.on()).rejects.toThrow(PanelError);
  await expect(session.measure()).rejects.toThrow(PanelError);
  expect((await session.off({ clearFault: true })).fault).toBe("None");
  await expect(session.on()).rejects.toThrow("VLED did not settle");
  expect(told.map(({ params }) => params.count)).toEqual([1, 2]);
});

test("a bare controller's reboot between two calls is thrown, although nothing is latched", async () => {
  const { jig, session, idle } = await sessionOnPort({ companion: false });
  await session.on();
  jig.controller.reset();
  await idle(5000);
  await expect(session.status()).rejects.toThrow("rebooted");
  expect((await session.on()).state).toBe("lit");
});

test("a run does not hide a reboot from before it", async () => {
  const { jig, session, idle } = await sessionOnPort({ companion: false });
  await session.on();
  jig.controller.reset();
  await idle(5000);
  expect((await session.run()).outcome).toBe("pass");
  await expect(session.close()).rejects.toThrow("rebooted");
});

test("a fault that is cleared before any call has reported it is still thrown, once", async () => {
  const { jig, session, idle } = await sessionOnPort({ companion: false });
  await session.on();
  injectFaultNow(jig, profile, "vdd-short");
  await idle(1000);
  await expect(session.off({ clearFault: true })).rejects.toThrow(/VDD collapsed.*now cleared/);
  expect((await session.off()).fault).toBe("None");
});

test("a crash is quoted with its own fault, and not with a later one", async () => {
  const { session } = await openSession({ fault: "controller-crash" });
  await session.run();
  await expect(session.on()).rejects.toMatchObject({
    fault: { fault: "ControllerStopped" },
    message: expect.stringContaining("its log says"),
  });
  await session.clearFault();
  await session.injectFault({ name: "pwm-short" });
  await expect(session.on().then(() => session.wait({ ms: 1000 }))).rejects.toMatchObject({
    fault: { fault: "PwmHeldLow" },
    message: expect.not.stringContaining("its log says"),
  });
});

test("off is no success while a rail stays up, however often it is asked", async () => {
  const { jig, session } = await sessionOnPort({ companion: false });
  jig.model.VDD.fallMs = 1e6;
  await session.on();
  for (const name of ["off", "off", "reset", "close"])
    await expect(session[name]()).rejects.toThrow("switch the supplies off");
});

test("closing a jig that has gone silent says that the panel may be on", async () => {
  const { jig, session } = await sessionOnPort({ companion: false });
  await session.on();
  jig.hostIsConnected = false;
  await expect(session.close()).rejects.toThrow("may still be powered");
});

test("a measurement that cannot be made is an error, and never a number", async () => {
  const { session } = await openSession({ monitors: false, companion: false });
  await expect(session.measure()).rejects.toThrow("the panel is off");
  await session.on();
  await expect(session.measure()).rejects.toThrow(JigError);
});

test.each(FAULT_NAMES)("after %s is removed and cleared, the same jig passes", async (name) => {
  const { session } = await openSession({ panel: name === "no-hpd" ? "B131HW02-V0" : profile });
  await session.injectFault({ name });
  expect((await session.run()).outcome).not.toBe("pass");
  await session.removeFault();
  await session.wait({ ms: 3000 }).catch(() => {});
  expect((await session.run({ clearFault: true })).cause).toBeUndefined();
});

test("a fault that is removed before the panel lights never comes", async () => {
  const { session } = await openSession({ companion: false });
  await session.injectFault({ name: "vled-short" });
  await expect(session.injectFault({ name: "led-open" })).rejects.toThrow("remove that first");
  await session.removeFault();
  await session.on();
  expect((await session.wait({ ms: 500 })).state).toBe("lit");
});

test("reset gives a new simulated jig, even after a hang; a real one takes no fault", async () => {
  const { session } = await openSession();
  await session.injectFault({ name: "controller-hang" });
  await expect(session.on().then(() => session.wait({ ms: 100 }))).rejects.toThrow(JigError);
  expect(await session.reset()).toMatchObject({ state: "off", fault: "None", ddcOn: true });
  expect([await session.faults(), (await session.run()).outcome]).toEqual([[], "pass"]);
  const real = (await sessionOnPort({ companion: false })).session;
  await expect(real.injectFault({ name: "vdd-sag" })).rejects.toThrow("only a simulated jig");
});
