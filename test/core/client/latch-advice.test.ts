import { expect, test } from "vitest";
import { faultError } from "../../../core/client/faults.js";
import { withAdviceFor } from "../../../core/client/latch-advice.js";
import { refusalError } from "../../../core/client/refusals.js";
import {
  PanelbenchFault as Fault,
  PanelbenchResult as Result,
} from "../../../core/generated/service.js";
import { JigSession } from "../../../host/jig/session/session.js";
import { panelbench } from "../../cli.js";

const PANEL = "B101EW05-V3";
const errorOf = (fault) => faultError({ count: 1, uptimeMs: 0, fault });

test.each([
  [
    "real",
    /ran out; the panel stays off until off --clear-fault, or the next run$/,
    /with off --clear-fault$/,
  ],
  [
    "session",
    /ran out; the panel stays off until the fault is cleared, or the next run$/,
    /first$/,
  ],
  ["command", /ran out$/, /a fault$/],
])("a jig whose life is %s gets advice that is true of it", (life, lost, refused) => {
  expect(withAdviceFor(life, errorOf(Fault.HostLost)).message).toMatch(lost);
  expect(withAdviceFor(life, refusalError(Result.Faulted)).message).toMatch(refused);
  expect(withAdviceFor(life, errorOf(Fault.VddDidNotFall)).message).toMatch(/supplies off/);
});

test.each(["run", "on"])(
  "%s gives no advice for a simulated jig that ends with it",
  async (command) => {
    const { status, stdout, stderr } = await panelbench(
      ...[command, "--panel", PANEL, "--attach", "B116XW02-V0", "--no-companion"],
    );
    expect(status).toBe(1);
    expect(stdout + stderr).toContain("the attached panel is not the profile's");
    expect(stdout + stderr).not.toMatch(/clear|stays off/);
  },
);

test("a session's simulated jig keeps its fault, and says so without the command line", async () => {
  const session = await JigSession.open({ panel: PANEL, fault: "vdd-overvolt", companion: false });
  const advice = "the panel stays off until the fault is cleared";
  await expect(session.on()).rejects.toThrow(advice);
  await expect(session.on()).rejects.toThrow(advice);
  expect((await session.run()).cause).toContain(advice);
  await session.close();
});
