/** The jig's results as errors that name their cause. */
import { InputError, JigError, PanelError } from "../errors.js";
import { PanelbenchResult as Result } from "../generated/service.js";
import { CLEAR_FIRST } from "./latch-advice.js";

/** What a command sets, for the message if it is out of range. */
export interface Quantity {
  name: string;
  value: number;
  unit: string;
  /** How many of the protocol's units make one of the user's. */
  scale: number;
}

export function rangeError(
  { name, value, unit, scale }: Quantity,
  min: number,
  max: number,
): Error {
  return new InputError(
    `${name} ${value} ${unit} is outside the range of ${min / scale} to ${max / scale} ${unit}`,
  );
}

export function refusalError(result: Result): Error {
  switch (result) {
    case Result.NoProfile:
      return new InputError("the jig has no profile; choose one with --panel or select");
    case Result.UnknownProfile:
      return new InputError("the firmware carries no profile with that id");
    case Result.PanelPowered:
      return new InputError("the panel is powered; switch it off first");
    case Result.NoDcr:
      return new InputError("this panel has no DCR");
    case Result.NoPwm:
      return new InputError("this panel has no PWM input, so its backlight is either on or off");
    case Result.OwnCircuit:
      return new InputError(
        "the firmware's own profiles are for the reference circuit; load the profile instead",
      );
    case Result.NoCompanion:
      return new InputError("the jig has no companion, so it cannot answer on the DDC wires");
    case Result.Faulted:
      return new PanelError(`the jig has latched a fault; ${CLEAR_FIRST}`);
    case Result.CompanionFailed:
      return new JigError("the companion did not answer");
    case Result.NeedsOverride:
      return new InputError(
        "3.3 V is above this panel's absolute maximum, and the jig lacks a part for the checks before power; " +
          "measure the supplies yourself, then give --allow-unchecked",
      );
    case Result.NoIsolator:
      return new InputError("the jig has no isolator, so it cannot read the panel's EDID ROM");
    case Result.NoPanelRom:
      return new PanelError(
        "no EDID ROM answered: no panel is attached, or an eDP panel, which must be named",
      );
    case Result.Malformed:
      return new JigError(
        "the jig refused the command as malformed; if its firmware is older, flash it from this version",
      );
    default:
      return new JigError(`the jig refused the command as ${Result[result] ?? result}`);
  }
}
