/** What the firmware and the simulator tell each other. Both compile this file, so it imports nothing. */

/** A message is its kind, the length of its body, and the body. */
export const HEADER_BYTES = 2;

export enum Message {
  SetLine = 1,
  PlayTone = 2,
  I2cTransfer = 3,
  Inputs = 4,
  I2cResult = 5,
  SetLed = 6,
  SetRomPower = 7,
  Hello = 8,
  Welcome = 9,
  Done = 10,
  ReadAdc = 11,
  StartPacer = 12,
  Pass = 13,
  Event = 14,
}
