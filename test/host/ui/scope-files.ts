/** An oscilloscope's files of a B101EW05-V3 that powers up, at 10 kS/s around a trigger at 0 s. */
const ramp = (ms, fromMs, volts) => volts * Math.min(1, Math.max(0, (ms - fromMs) / 3));

export const PROBES = {
  VDD: (ms) => ramp(ms, 0, 3.3),
  VIDEO: (ms) => (ms >= 25 ? 3.3 : 0),
  /** T2 allows 50 ms. */
  lateVideo: (ms) => (ms >= 82.7 ? 3.3 : 0),
  current: (ms) => (ms > 0 && ms < 3 ? 0.8 : 0.1),
};

/** `probes` gives each heading its volts at a time. */
export function scopeCsv(probes, lengthMs = 150) {
  const rows = Array.from({ length: 10 * lengthMs }, (_, at) => {
    const ms = (at - 200) / 10;
    return [
      (ms / 1000).toFixed(4),
      ...Object.values<(ms) => number>(probes).map((probe) => probe(ms).toFixed(3)),
    ];
  });
  return [["Time (s)", ...Object.keys(probes)], ...rows].map((row) => `${row.join()}\n`).join("");
}
