/**
 * The simulator's hardware: a socket to the virtual jig, because the VM has no pins and throttles
 * Jacdac. A reading cannot wait for a round trip, so the jig pushes its inputs, and gives a conversion
 * as the result of a write. sim/vm/socket-board.ts is the other end.
 */
import * as ds from "@devicescript/core";
import { PanelbenchLine as Line } from "@devicescript/core";
import { Board, ESP32S2, ESP32S3, PICO } from "./boards";
import { littleEndian } from "../workarounds/bytes";
import { ENTRY_BYTES } from "../service/event-log";
import { Hardware } from "./hardware";
import { HEADER_BYTES, Message } from "./socket-messages";
import { passWrap, wrap } from "../workarounds/time";

type SocketEvent = "open" | "data" | "close" | "error";

/** The runtime's one socket. The wrapper in @devicescript/net logs every attempt to connect. */
type Runtime = typeof ds & {
  _socketOpen(host: string, port: number): number;
  _socketWrite(bytes: Buffer): number;
  _socketOnEvent(event: SocketEvent, bytes: Buffer): void;
};

/** The simulator takes the place of the network, so no such port is opened. */
const JIG_PORT = 8471;

const READ_VDD = Buffer.from([Message.ReadAdc, 1, Line.Vdd]);
const READ_VLED = Buffer.from([Message.ReadAdc, 1, Line.Vled]);
const EVENT = Buffer.from([Message.Event, ENTRY_BYTES]).concat(Buffer.alloc(ENTRY_BYTES));
const HELLO = Buffer.from([Message.Hello, 0]);
/** As the virtual jig numbers them. */
const BOARDS = [PICO, ESP32S2, ESP32S3];

/** In any VM but panelbench's own, it says where to find that, and never returns. */
export async function connectToVirtualJig(): Promise<Hardware> {
  const hardware = new SocketHardware();
  (ds as Runtime)._socketOnEvent = (event, bytes): void => hardware.onEvent(event, bytes);
  const listen = async (): Promise<void> => await hardware.listen();
  listen.start();
  await hardware.awaitWelcome();
  return hardware;
}

/** Tells the virtual jig of a log entry at once, so that a debugger's console is up to date at a breakpoint. */
export function sendEvent(ring: Buffer, at: number): void {
  EVENT.blitAt(HEADER_BYTES, ring, at, ENTRY_BYTES);
  send(EVENT);
}

function send(message: Buffer): number {
  return (ds as Runtime)._socketWrite(message);
}

class SocketHardware implements Hardware {
  /** The one that the virtual jig says it models. */
  board: Board = PICO;
  /** The part of the VM's heap which that board does not have. */
  ballast: Buffer | undefined = undefined;
  /** HPD, the buttons, and whether an isolator is fitted. */
  private inputs: Buffer = Buffer.alloc(3);
  private readonly arrived: Buffer[] = [];
  private readonly news: ds.Emitter<boolean> = ds.emitter();
  private starter: ds.Fiber | undefined = undefined;
  private readonly awaitingI2c: ds.Fiber[] = [];
  private readonly awaitingDone: ds.Fiber[] = [];

  async listen(): Promise<void> {
    (ds as Runtime)._socketOpen("127.0.0.1", JIG_PORT);
    for (;;) {
      const received = this.arrived.shift();
      if (received) this.receive(received[0], received.slice(HEADER_BYTES));
      else await ds.wait(this.news);
    }
  }

  onEvent(event: SocketEvent, bytes: Buffer): void {
    if (event === "open") {
      send(HELLO);
    } else if (event === "data") {
      this.arrived.push(bytes);
      this.news.emit(true);
    } else {
      console.log("This VM has no pins, and is not needed: npx panelbench ui runs the firmware.");
    }
  }

  async awaitWelcome(): Promise<void> {
    this.starter = ds.Fiber.self();
    await ds.suspend();
  }

  async setLine(line: Line, high: boolean): Promise<void> {
    await this.order(Buffer.from([Message.SetLine, 2, line, high ? 1 : 0]));
  }

  readAdc(rail: Line, conversions: number): number {
    const request = rail === Line.Vdd ? READ_VDD : READ_VLED;
    let sum = 0;
    for (let left = conversions; left > 0; left--) sum += send(request);
    return Math.idiv(sum, conversions);
  }

  readHpd(): boolean {
    return this.inputs[0] === 1;
  }

  async senseIsolator(): Promise<boolean> {
    return this.inputs[2] === 1;
  }

  async setRomPower(on: boolean): Promise<void> {
    await this.order(Buffer.from([Message.SetRomPower, 1, on ? 1 : 0]));
  }

  readButtons(): number {
    return this.inputs[1];
  }

  async setLed(on: boolean): Promise<void> {
    await this.order(Buffer.from([Message.SetLed, 1, on ? 1 : 0]));
  }

  async awaitTone(): Promise<boolean> {
    // The virtual jig has acted by the time that `playTone` returns.
    return true;
  }

  async playTone(periodUs: number, duty: number, durationMs: number): Promise<void> {
    const message = Buffer.from([Message.PlayTone, 6, 0, 0, 0, 0, 0, 0]);
    message.setAt(2, "u16", periodUs);
    message.setAt(4, "u16", duty);
    message.setAt(6, "u16", durationMs);
    await this.order(message);
  }

  async transferI2c(
    address: number,
    write: Buffer,
    readCount: number,
  ): Promise<Buffer | undefined> {
    const header = Buffer.from([Message.I2cTransfer, 2 + write.length, address, readCount]);
    this.awaitingI2c.push(ds.Fiber.self());
    send(header.concat(write));
    const result = await ds.suspend<Buffer>();
    return result && result[0] === 1 ? result.slice(1) : undefined;
  }

  /** Waits until the jig has acted, because a gap must not count from before its edge. */
  private async order(message: Buffer): Promise<void> {
    send(message);
    this.awaitingDone.push(ds.Fiber.self());
    await ds.suspend();
  }

  private receive(kind: Message, body: Buffer): void {
    if (kind === Message.Inputs) this.inputs = body;
    else if (kind === Message.I2cResult) this.awaitingI2c.shift()?.resume(body);
    else if (kind === Message.Done) this.awaitingDone.shift()?.resume(true);
    else if (kind === Message.Pass && ds.millis() > wrap.atMs) passWrap();
    else if (kind === Message.Welcome) this.start(body);
  }

  /** The VM has no SPI, so the jig stands in for the pacer. */
  private start(welcome: Buffer): void {
    this.board = BOARDS[welcome[0]];
    this.ballast = Buffer.alloc(welcome[1] * 1024);
    const { pacerUs } = this.board;
    if (pacerUs > 0) send(Buffer.from([Message.StartPacer, 2]).concat(littleEndian(2, pacerUs)));
    this.starter?.resume(true);
  }
}
