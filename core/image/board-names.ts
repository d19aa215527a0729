/** The boards that panelbench runs on, and why not on their relatives. Help loads this file. */
import { InvalidArgumentError } from "commander";

export const ESP32_NAMES = ["esp32s2", "esp32s3"] as const;
export const CONTROLLER_NAMES = ["pico", ...ESP32_NAMES] as const;
export const BOARD_NAMES = [...CONTROLLER_NAMES, "companion"] as const;

export type Esp32Name = (typeof ESP32_NAMES)[number];
export type ControllerName = (typeof CONTROLLER_NAMES)[number];
export type BoardName = (typeof BOARD_NAMES)[number];

const UNSUPPORTED = {
  pico2: {
    spellings: /^(pico2w?|rp235[04][ab]?)$/,
    title: "a Pico 2 or another RP2350",
    reason: "DeviceScript has no runtime for that chip, and the companion's code is for the RP2040",
  },
  picow: {
    spellings: /^(picowh?|rp2040w)$/,
    title: "a Pico W",
    reason: "GPIO 25, which the jig drives as its status LED, selects that board's radio",
  },
  esp32: {
    spellings: /^esp32(wroom|wrover|devkit)?$/,
    title: "the original ESP32",
    reason:
      "it has no USB of its own, and opening its serial port resets it, even while a panel is powered",
  },
  esp32c3: {
    spellings: /^esp32c3$/,
    title: "an ESP32-C3",
    reason: "the jig needs 16 pins, and its boards have 13, three of them strapping pins",
  },
  newerEsp32: {
    spellings: /^esp32[chp]\d+$/,
    title: "an ESP32 of the C, H or P series",
    reason: "DeviceScript has a runtime for none of them but the C3, which has too few pins",
  },
} as const;

export type UnsupportedBoard = keyof typeof UNSUPPORTED;

/** The end of a sentence, such as "this file is for …". */
export function unsupported(board: UnsupportedBoard): string {
  const { title, reason } = UNSUPPORTED[board];
  return `${title}, which panelbench does not support: ${reason}`;
}

export function isEsp32(board: string): board is Esp32Name {
  return ESP32_NAMES.some((name) => name === board);
}

/** A parser for `--board`. It also takes a name as it is printed on the board, such as ESP32-S3. */
export function boardName<Name extends string>(supported: readonly Name[]): (text: string) => Name {
  return (text) => {
    const spelling = text.toLowerCase().replace(/[\s_-]/g, "");
    const name = supported.find((one) => one === spelling);
    if (name !== undefined) return name;
    const refused = (Object.keys(UNSUPPORTED) as UnsupportedBoard[]).find((board) =>
      UNSUPPORTED[board].spellings.test(spelling),
    );
    const why = refused ? `That is ${unsupported(refused)}. ` : "";
    throw new InvalidArgumentError(`${why}Allowed choices are ${supported.join(", ")}.`);
  };
}
