/** The many ways in which instruments and their users write the name of one input. */

/** A probe's number or letter, or a logic channel, which is never the probe of the same number. */
const INPUT =
  /^(?:(?:channel|chan|kanal|canal|ch|c)?[ _-]?0?(\d\d?)|(?:channel|kanal|canal|ch)?[ _-]?([a-h])|(?:dio|d)[ _]?0?(\d\d?))$/i;
/** As in "CH1 VDD", "D2: PWM" and "Channel 0-Analog". "CH1 - CH2" is a sum, and no input. */
const LABELLED =
  /^((?:channel|chan|ch|c|dio|d) ?\d+)(?:[\s:_(]+([\p{L}\d][^-+*/]*)|-(?:analog|digital))$/iu;
/** Traces that an instrument derives from an input. */
const DERIVED = /peak detect|fft|spectrum|math|\b(?:ch|c)\d/i;

/** The same for "CH1", "C1", "Channel 1" and "1", and another for "D1". */
export function inputNamed(name: string): string | undefined {
  const [, number, letter, logic] = INPUT.exec(name.normalize("NFKC").trim()) ?? [];
  return logic === undefined ? (number ?? letter?.toUpperCase()) : `D${logic}`;
}

/** Of a channel's name, in which a label may follow the input. */
export function inputOf(name: string): string | undefined {
  const [, input, label = ""] = LABELLED.exec(name) ?? [];
  return inputNamed(input === undefined || DERIVED.test(label) ? name : input);
}
