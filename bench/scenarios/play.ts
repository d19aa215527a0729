import { Packet } from "jacdac-ts";
import type { JDBus } from "jacdac-ts";
import { JigClient } from "../../core/client/jig-client.js";
import { PanelbenchCmd as Cmd, SRV_PANELBENCH } from "../../core/generated/service.js";
import { restMsOf } from "../../core/profile/rest.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { applyFault, repair } from "./scenario-faults.js";
import type { Scenario, Injection } from "./random-scenario.js";
import { SafetyJudge } from "./safety-judge.js";
import type { Verdict } from "./safety-judge.js";

const LEASE = { ms: 3000, packet: Uint8Array.of(0, 1, 0xb8, 0x0b) };
/** From a crash until the restarted firmware has the lines again. */
const RESTART_MS = 6500;
const PATIENCE_MS = 4000;

/** Throws the scenario at the compiled firmware, switches off, and has the wires judged. */
export async function play({ profile, parts, steps, injections }: Scenario): Promise<Verdict> {
  const jig = await VirtualJig.create(profile, parts);
  const judge = new SafetyJudge(jig, profile);
  const { clock, controller, wires } = jig;
  let [restartsNs, isOver] = [0, false];

  // Without waiting for a report, which a controller that has hung would never send.
  const send = (code: number, data: Uint8Array): void => {
    const [service] = (jig.bus as JDBus).services({ serviceClass: SRV_PANELBENCH });
    void service?.sendPacketAsync(Packet.from(code, data));
  };

  function injectNow({ fault, amount, repairMs }: Injection): void {
    if (isOver || (fault === "no-hpd" && profile.link.type !== "edp")) return;
    // A host that is lost has always taken a lease.
    if (fault === "host-lost") send(Cmd.PowerOn, LEASE.packet);
    if (fault === "controller-crash") restartsNs = clock.nanos + RESTART_MS * NS_PER_MS;
    if (fault === "controller-reset") restartsNs = clock.nanos + 2000 * NS_PER_MS;
    judge.noteInjection(fault);
    applyFault(jig, profile, fault, amount);
    if (repairMs === undefined) return;
    clock.after(repairMs * NS_PER_MS, () => {
      repair(jig, profile);
      judge.noteRepair();
    });
  }

  async function session(): Promise<void> {
    const client = await JigClient.connect(jig.bus);
    await client.loadProfile(profile);
    await client.stored();
    let edges = 0;
    const countEdge = (): void => {
      for (const injection of injections.filter((one) => one.edges === edges))
        clock.after(injection.delayMs * NS_PER_MS, () => injectNow(injection));
      edges++;
    };
    countEdge();
    for (const [line, wire] of Object.entries(wires.controls))
      if (line !== "PWM") wire.watch(countEdge);

    for (const { code, data, pauseMs, lateMs } of steps) {
      send(code, data);
      clock.after((pauseMs / 2) * NS_PER_MS, () => {
        judge.noteLateness(lateMs);
        controller.stall(lateMs);
      });
      await jig.bus.delay(Math.max(pauseMs, 2 * lateMs, (restartsNs - clock.nanos) / NS_PER_MS));
    }
    isOver = true;
    // Twice, as a host would, because the runtime loses a packet that comes as its clock wraps.
    for (let count = 0; count < 2 && jig.hostIsConnected; count++) {
      send(Cmd.SetPower, Uint8Array.of(0, 0));
      await jig.bus.delay(5);
    }
    await jig.bus.delay(jig.hostIsConnected ? 100 : LEASE.ms);
  }

  await jig.drive(session());
  jig.advanceUntilOff(PATIENCE_MS);
  clock.advance(restMsOf(profile) * NS_PER_MS);
  return judge.finish();
}
