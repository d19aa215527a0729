/** The monitors' latest readings, kept so that a host can have them without a turn on the bus. */
export class Draw {
  timeMs = 0;
  vddMv = 0;
  vledMv = 0;
  /** Undefined unless the rail has a monitor, is on, and is past its inrush. */
  vddMa: number | undefined = undefined;
  vledMa: number | undefined = undefined;
}
