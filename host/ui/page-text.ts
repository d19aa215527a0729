const FLAGS: [RegExp, string][] = [
  [/give --allow-unchecked/g, "tick “Allow unchecked”"],
  [/until off --clear-fault/g, "until the fault is cleared"],
  [/, with off --clear-fault/g, ""],
  [/Say which is which, as in --map .*/g, "Choose the wire of each channel, and press Check."],
  [
    /(?:Say which channel is LED_EN|Choose one by its name or its place), as in --map .*/g,
    "Choose it in the list, and press Check.",
  ],
  [/; --map can name them/g, ""],
  [/choose one with --panel or select/g, "choose a panel"],
];

/** An error as a sentence, with the page's controls in place of the command line's flags. */
export function pageText(message: string): string {
  const words = FLAGS.reduce((text, [flag, control]) => text.replace(flag, control), message);
  // A file's name keeps its case.
  return words.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase());
}
