/** The Telnet layer of RFC 2217, as a client that wants a plain stream of bytes. */
const [SE, SB, WILL, WONT, DO, DONT, IAC] = [240, 250, 251, 252, 253, 254, 255];
const [BINARY, SUPPRESS_GO_AHEAD, COM_PORT] = [0, 3, 44];
const [SET_DATASIZE, SET_PARITY, SET_CONTROL] = [2, 3, 5];
const FROM_SERVER = 100;
const [NO_PARITY, NO_FLOW_CONTROL, DTR_ON, RTS_ON] = [1, 1, 8, 11];

const OPTIONS = [BINARY, SUPPRESS_GO_AHEAD, COM_PORT];

/** It asks for every option that it would agree to, so a server's own request needs no further answer. */
export const GREETING = Uint8Array.from(
  OPTIONS.flatMap((option) => [IAC, WILL, option, IAC, DO, option]),
);

/** XON and XOFF would take bytes out of frames. A Pico sends only with DTR on, an ESP32 with RTS too. */
export const PORT_SETTINGS = Uint8Array.from(
  [
    [SET_DATASIZE, 8],
    [SET_PARITY, NO_PARITY],
    [SET_CONTROL, NO_FLOW_CONTROL],
    [SET_CONTROL, DTR_ON],
    [SET_CONTROL, RTS_ON],
  ].flatMap((setting) => [IAC, SB, COM_PORT, ...setting, IAC, SE]),
);

export function escapeData(bytes: Uint8Array): Uint8Array {
  return Uint8Array.from([...bytes].flatMap((byte) => (byte === IAC ? [IAC, IAC] : byte)));
}

export class TelnetReader {
  /** Whether the server has agreed to control a serial port, once it has said. */
  hasComPort: boolean | undefined;
  /** Whether it has confirmed the first of the settings. */
  hasSetPort = false;
  private isAfterIac = false;
  /** Its first two bytes, while one is being read. */
  private subnegotiation: number[] | undefined;
  /** WILL, WONT, DO or DONT, whose option comes next. */
  private verb: number | undefined;

  constructor(private readonly answer: (bytes: Uint8Array) => void) {}

  /** Returns the data among the bytes. A command may be split over two calls. */
  read(bytes: Uint8Array): Uint8Array {
    const data: number[] = [];
    for (const byte of bytes) {
      const { verb, isAfterIac } = this;
      this.verb = undefined;
      this.isAfterIac = byte === IAC && !isAfterIac && verb === undefined;
      if (verb !== undefined) this.negotiate(verb, byte);
      else if (isAfterIac && byte !== IAC) this.handleCommand(byte);
      else if (this.isAfterIac) continue;
      else if (!this.subnegotiation) data.push(byte);
      else if (this.subnegotiation.length < 2) this.subnegotiation.push(byte);
    }
    return Uint8Array.from(data);
  }

  private handleCommand(command: number): void {
    if (command >= WILL) this.verb = command;
    if (command !== SB && command !== SE) return;
    const [option, code] = this.subnegotiation ?? [];
    this.hasSetPort ||= option === COM_PORT && code === FROM_SERVER + SET_DATASIZE;
    this.subnegotiation = command === SB ? [] : undefined;
  }

  private negotiate(verb: number, option: number): void {
    if (option === COM_PORT && verb >= DO) this.hasComPort = verb === DO;
    if (OPTIONS.includes(option) || verb === WONT || verb === DONT) return;
    this.answer(Uint8Array.of(IAC, verb === DO ? WONT : DONT, option));
  }
}
