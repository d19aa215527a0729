import { onTestFinished } from "vitest";
import { findProfile } from "../../../../core/profile/library.js";
import { JigSession } from "../../../../host/jig/session/session.js";
import { VirtualJig } from "../../../../sim/virtual-jig.js";

export const PANEL = "B101EW05-V3";
export const profile = findProfile(PANEL);

export async function openSession(options = {}) {
  const told = [];
  const onNotification = (notification) => told.push(notification);
  const session = await JigSession.open({ panel: PANEL, onNotification, ...options });
  onTestFinished(() => session.release().catch(() => {}));
  return { session, told };
}

/** A jig that the session takes for real, and whose time also passes between calls, with `idle`. */
export async function sessionOnPort(parts = {}) {
  const jig = await VirtualJig.create(profile, { companion: true, ...parts });
  const port = {
    ...{ kind: "port", path: "port", lost: new AbortController().signal, bus: jig.bus },
    ...{ runtimeLog: "", drive: (task) => jig.drive(task), close: async () => {} },
  };
  const told = [];
  const open = (choice = { profile }) =>
    new JigSession(port, { ...choice, onNotification: (one) => told.push(one) });
  return { jig, told, open, session: open(), idle: (ms) => jig.drive(jig.bus.delay(ms)) };
}

export const brokenChecks = (evidence) =>
  evidence.finish().checks.filter(({ breaches }) => breaches > 0);
