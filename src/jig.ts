/**
 * Puts the firmware together.
 *
 * After a restart the lines may still be as a crashed program left them. So it starts by switching
 * its outputs off, signals first, and only then takes the lines back from the companion's guard. The
 * off time counts from when VDD is seen to be down. The profile and EDID come back from flash;
 * whether the panel was on does not.
 */
import {
  PanelbenchFault as Fault,
  PanelbenchLine as Line,
  PanelbenchLogKind as LogKind,
} from "@devicescript/core";
import { Backlight } from "./backlight/backlight";
import { Buttons } from "./front-panel/buttons";
import { Choice } from "./storage/choice";
import { Companion, LINK_VERSION } from "./drivers/companion";
import { Ddc } from "./edid/ddc";
import { Draw } from "./drivers/current-draw";
import { EventLog } from "./service/event-log";
import { FaultHistory } from "./storage/fault-history";
import { FaultLatch } from "./protection/fault-latch";
import { runFrontPanel } from "./front-panel/front-panel";
import { Guard } from "./protection/guard";
import { Hardware } from "./drivers/hardware";
import { Ina226, VDD_MONITOR_ADDRESS, VLED_MONITOR_ADDRESS } from "./drivers/ina226";
import { startPacedServer } from "./workarounds/paced-server";
import { PacketBudget } from "./workarounds/packet-budget";
import { PanelRom } from "./edid/panel-rom";
import { applyCircuit, Parts } from "./parts";
import { decodeProfile } from "./sequence/profile";
import { CompanionPwm, TonePwm } from "./backlight/pwm";
import { RailAdc } from "./drivers/rail-adc";
import { PanelbenchServer } from "./service/service";
import { Store } from "./storage/store";
import { Supervisor } from "./sequence/supervisor";

export async function startJig(hardware: Hardware, log: EventLog): Promise<void> {
  const budget = new PacketBudget();
  const tonePwm = new TonePwm(hardware, budget);
  for (const line of [Line.DcrEn, Line.LedEn, Line.Video]) await hardware.setLine(line, false);
  await tonePwm.write(0, 0);
  for (const line of [Line.Vled, Line.Vdd]) await hardware.setLine(line, false);
  await hardware.setRomPower(false);

  const parts = await findParts(hardware, log, new Store(budget), tonePwm);
  applyCircuit(parts, hex``);
  const supervisor = new Supervisor(parts);
  const supervise = async (): Promise<void> => await supervisor.run();
  supervise.start();

  const { choice, history, ddc, backlight } = parts;
  await choice.restore();
  await history.restore();
  const profile = decodeProfile(choice.profile);
  if (applyCircuit(parts, choice.circuit) && profile) supervisor.load(profile);
  if (ddc) await ddc.restore();

  startPacedServer(new PanelbenchServer(supervisor, parts), budget);
  await runFrontPanel(hardware, supervisor, new Buttons(supervisor, backlight));
}

async function findParts(
  hardware: Hardware,
  log: EventLog,
  store: Store,
  tonePwm: TonePwm,
): Promise<Parts> {
  const history = new FaultHistory(store);
  const latch = new FaultLatch(log, history);
  const choice = new Choice(store, log);
  const companion = new Companion(hardware);
  const version = await companion.probe();
  const ddc = version === LINK_VERSION ? new Ddc(companion, choice, log) : undefined;
  const guard = ddc ? new Guard(companion, ddc, latch) : undefined;
  if (ddc) store.useCompanion(companion);
  log.add(LogKind.Boot, ddc ? 1 : 0, 0);
  // It would hold PWM low, and guard nothing.
  if (version > 0 && !ddc) latch.trip(Fault.CompanionVersion, version, LINK_VERSION, LINK_VERSION);

  const vddMonitor = new Ina226(hardware, VDD_MONITOR_ADDRESS);
  const vledMonitor = new Ina226(hardware, VLED_MONITOR_ADDRESS);
  const rom = new PanelRom(hardware);
  await vddMonitor.start();
  await vledMonitor.start();
  rom.fitted = await hardware.senseIsolator();
  const backlight = new Backlight(guard ? new CompanionPwm(companion, guard) : tonePwm, log);
  return {
    hardware,
    adc: new RailAdc(hardware, latch),
    log,
    history,
    latch,
    choice,
    store,
    backlight,
    vddMonitor,
    vledMonitor,
    draw: new Draw(),
    rom,
    companion,
    ddc,
    guard,
  };
}
