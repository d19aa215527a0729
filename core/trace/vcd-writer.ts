import type { TraceSink } from "./trace.js";

const FLUSH_CHARS = 64 * 1024;
const CODES = "abcdefghijklmnopqrstuvwxyz";

/** Writes a trace as a Value Change Dump. It holds no date, so equal traces give equal files. */
export class VcdWriter<Wire extends string> implements TraceSink<Wire> {
  private readonly formats = new Map<Wire, (value: number) => string>();
  private readonly stepNs: number;
  private step = -1;
  private pending: string;

  constructor(
    private readonly write: (text: string) => void,
    layout: {
      scope: string;
      wires: readonly Wire[];
      reals?: readonly Wire[];
      stepNs: 1 | 10 | 100;
    },
  ) {
    this.stepNs = layout.stepNs;
    const variables = layout.wires.map((wire, index) => {
      const code = CODES.charAt(index % CODES.length).repeat(1 + Math.floor(index / CODES.length));
      const real = layout.reals?.includes(wire) ?? false;
      this.formats.set(wire, (value) =>
        real ? `r${value} ${code}\n` : `${Number.isNaN(value) ? "x" : value}${code}\n`,
      );
      return `$var ${real ? "real 64" : "wire 1"} ${code} ${wire} $end\n`;
    });
    this.pending =
      `$timescale ${layout.stepNs} ns $end\n$scope module ${layout.scope} $end\n` +
      `${variables.join("")}$upscope $end\n$enddefinitions $end\n`;
  }

  change(timeNs: number, wire: Wire, value: number): void {
    this.stamp(timeNs);
    this.pending += this.formats.get(wire)?.(value) ?? "";
    if (this.pending.length > FLUSH_CHARS) this.flush();
  }

  finish(endNs: number): void {
    this.stamp(endNs);
    this.flush();
  }

  private stamp(timeNs: number): void {
    const step = Math.round(timeNs / this.stepNs);
    if (step !== this.step) this.pending += `#${step}\n`;
    this.step = step;
  }

  private flush(): void {
    this.write(this.pending);
    this.pending = "";
  }
}
