/** A made-up board, and the files that instruments would save of it. */
import { crc32, deflateRawSync } from "node:zlib";
import { checkCapture } from "../../../../host/analysis/capture/check-capture.js";
import { findProfile } from "../../../../core/profile/library.js";
import { scratchFile } from "../../../scratch.js";

export const WIRES = ["VDD", "VLED", "VIDEO", "PWM", "LED_EN"];
export const T3 = "video on to LED_EN high";

/** In milliseconds. It keeps every gap of the B101EW05 V3 and V7 by more than a digital rail's doubt. */
export const GOOD = {
  vddOn: 20,
  videoOn: 45,
  vledOn: 270,
  pwmOn: 300,
  ledOn: 320,
  ledOff: 400,
  pwmOff: 420,
  vledOff: 450,
  videoOff: 680,
  vddOff: 700,
};
/** T3 is 120 ms, and no other limit is broken. */
export const EARLY_LIGHT = { vledOn: 110, pwmOn: 140, ledOn: 165 };
export const CYCLE_MS = 1300;

/** Volts by wire, as functions of milliseconds. Rails run straight from 0 to 100 % in `rampMs`. */
export function board(changes = {}) {
  const { vdd = 3.3, vled = 12, logic = 3.3, rampMs = 2.5, hertz = 800, duty = 0.4 } = changes;
  const at = { ...GOOD, ...changes };
  const clamp = (share) => Math.max(0, Math.min(1, share));
  const rail = (volts, on, off) => (ms) =>
    volts * (clamp((ms - on) / rampMs) - clamp((ms - off) / 2.5));
  const line = (on, off) => (ms) => (ms >= on && ms < off ? logic : 0);
  const running = line(at.pwmOn, at.pwmOff);
  const wires = {
    VDD: rail(vdd, at.vddOn, at.vddOff),
    VLED: rail(vled, at.vledOn, at.vledOff),
    VIDEO: line(at.videoOn, at.videoOff),
    PWM: (ms) => ((((ms - at.pwmOn) * hertz) / 1000 + 1e-9) % 1 < duty ? running(ms) : 0),
    LED_EN: line(at.ledOn, at.ledOff),
  };
  const repeated = (wave) => (ms) => wave(ms % (changes.cycleMs ?? CYCLE_MS));
  return Object.fromEntries(Object.entries(wires).map(([wire, wave]) => [wire, repeated(wave)]));
}

/** Rows of [ms, ...values], for the wires in the order of `waves`. */
export function sampled(waves, { stepMs = 0.1, fromMs = 0, toMs = 750, digital = [] } = {}) {
  const probes = Object.entries(waves).map(([wire, wave]) =>
    digital.includes(wire) ? (ms) => Number(wave(ms) > 1.5) : (ms) => Number(wave(ms).toFixed(4)),
  );
  return Array.from({ length: Math.round((toMs - fromMs) / stepMs) }, (_, index) => {
    const ms = Number((fromMs + index * stepMs).toFixed(9));
    return [ms, ...probes.map((probe) => probe(ms))];
  });
}

export function onlyChanges(rows) {
  const differs = (row, before) => row.some((value, at) => at > 0 && value !== before[at]);
  return rows.filter((row, at) => at === 0 || at === rows.length - 1 || differs(row, rows[at - 1]));
}

/** Adds Gaussian noise that is the same in every test run, then rounds to the ADC's step. */
export function noisy(wave, sigma, { seed = 1, step = 0 } = {}) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const uniform = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return ((state >>> 0) + 0.5) / 2 ** 32;
  };
  return (ms) => {
    const volts =
      wave(ms) + sigma * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
    return step ? step * Math.round(volts / step) : volts;
  };
}

export function lines(...parts) {
  return `${parts.flat().join("\n")}\n`;
}

export function csv(waves, options = {}) {
  const rows = sampled(waves, options).map(([ms, ...values]) => [
    (ms / 1000).toFixed(9),
    ...values,
  ]);
  return lines(`Time (s),${Object.keys(waves)}`, rows.map(String));
}

/** In steps of 1 µs, with every wire that is not digital as a real. */
export function vcd(waves, options = {}) {
  const names = Object.keys(waves);
  const isReal = (at) => !options.digital?.includes(names[at]);
  const code = (at) => String.fromCharCode(35 + at);
  const body = onlyChanges(sampled(waves, options)).map(([ms, ...values], row, rows) => {
    const changes = values.flatMap((value, at) => {
      if (rows[row - 1]?.[at + 1] === value) return [];
      return isReal(at) ? `r${value} ${code(at)}` : value + code(at);
    });
    return [`#${Math.round(ms * 1000)}`, ...changes].join(" ");
  });
  return lines(
    "$timescale 1us $end",
    "$scope module board $end",
    names.map((name, at) => `$var ${isReal(at) ? "real 64" : "wire 1"} ${code(at)} ${name} $end`),
    "$upscope $end",
    "$enddefinitions $end",
    body,
  );
}

/** The members of a sigrok session, with its logic channels in the second byte of each sample. */
export function sessionMembers(waves, { stepMs = 0.1, chunkBytes = 4093, ...options } = {}) {
  const rows = sampled(waves, { stepMs, ...options });
  const columns = Object.keys(waves).map((name, at) => ({ name, at: at + 1 }));
  const logic = columns.filter(({ name }) => options.digital?.includes(name));
  const analogue = columns.filter((column) => !logic.includes(column));
  const chunks = (base, array) => {
    const bytes = Buffer.from(array.buffer);
    return Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, at) => [
      `${base}-${at + 1}`,
      bytes.subarray(at * chunkBytes, (at + 1) * chunkBytes),
    ]);
  };
  const word = (row) => logic.reduce((sum, { at }, bit) => sum + (row[at] << (8 + bit)), 0);
  const metadata = lines(
    "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\ntotal probes=16",
    `samplerate=${1 / stepMs} kHz\ntotal analog=${analogue.length}`,
    logic.map(({ name }, bit) => `probe${9 + bit}=${name}`),
    analogue.map(({ name }, at) => `analog${17 + at}=${name}`),
    "unitsize=2",
  );
  return Object.fromEntries([
    ["version", "2"],
    ["metadata", metadata],
    ...chunks("logic-1", Uint16Array.from(rows, word)),
    ...analogue.flatMap(({ at }, index) =>
      chunks(
        `analog-1-${17 + index}`,
        Float32Array.from(rows, (row) => row[at]),
      ),
    ),
  ]);
}

/** `claims` gives members another size in the directory than they have. */
export function zip(members, { stored = false, claims = {} } = {}) {
  const fields = (...pairs) =>
    Buffer.concat(pairs.map(([size, value]) => Buffer.from(Uint32Array.of(value).buffer, 0, size)));
  const [body, directory] = [[], []];
  let at = 0;
  for (const [name, content] of Object.entries(members)) {
    const bytes = Buffer.from(content);
    const packed = stored ? bytes : deflateRawSync(bytes);
    const sizes = [packed.length, claims[name] ?? bytes.length].map((size) => [4, size]);
    const shared = fields([4, 20], [2, stored ? 0 : 8], [4, 0], [4, crc32(bytes)], ...sizes, [
      4,
      name.length,
    ]);
    const entry = Buffer.concat([Buffer.from("PK\x03\x04"), shared, Buffer.from(name), packed]);
    body.push(entry);
    directory.push(
      Buffer.from("PK\x01\x02\x14\0"),
      shared,
      Buffer.alloc(10),
      fields([4, at]),
      Buffer.from(name),
    );
    at += entry.length;
  }
  const listing = Buffer.concat(directory);
  const end = fields(
    [4, 0],
    [2, body.length],
    [2, body.length],
    [4, listing.length],
    [4, at],
    [2, 0],
  );
  return Buffer.concat([...body, listing, Buffer.from("PK\x05\x06"), end]);
}

/** The record of a capture with this content, and some ways to look at it. */
export async function checked(content, { panel = "B101EW05-V3", map = undefined } = {}) {
  const record = await checkCapture(scratchFile(content), { profile: findProfile(panel), map });
  const check = (name) => record.checks.find((each) => each.name === name);
  const named = (wanted) =>
    record.checks.filter(({ verdict }) => verdict === wanted).map(({ name }) => name);
  return {
    ...record,
    check,
    verdict: (name) => check(name).verdict,
    mean: (name) => check(name).measured?.mean,
    failed: named("fail"),
    warned: named("warn"),
    unmeasured: named("not-measured"),
    notes: record.capture.notes.join("\n"),
  };
}
