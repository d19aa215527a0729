/** Chooses, from all that xrandr lists, the panel's output and the mode that it is driven in. */
import { BLOCK_BYTES, fromHex } from "../../../core/edid/blocks.js";
import { isSameModel } from "../../../core/edid/identity.js";
import { InputError } from "../../../core/errors.js";
import type { ModeReading } from "./mode.js";
import type { XrandrOutput } from "./parse-xrandr.js";

/** What tells the panel's output from a monitor's. */
export interface OutputChoice {
  /** The user's own choice, such as LVDS-1. */
  output?: string | undefined;
  edid?: Uint8Array | undefined;
  size?: { width: number; height: number } | undefined;
}

const BUILT_IN = /^(?:lvds|edp|dsi|dpi)/i;
const MOST_LISTED = 16;

export function chooseXrandrModes(
  outputs: readonly XrandrOutput[],
  choice: OutputChoice,
): ModeReading {
  const connected = outputs.filter(({ isConnected }) => isConnected);
  const output = outputOf(
    connected.length > 0 ? connected : outputs.filter(({ modes }) => modes.length > 0),
    choice,
  );
  const { name, isActive, modes } = output;
  const current = modes.filter(({ isCurrent }) => isCurrent);
  if (modes.length === 0 || (isActive && current.length === 0)) {
    throw new InputError(
      `lacks the timing of ${name}'s ${isActive ? "current mode" : "modes"}; give all that xrandr --verbose prints`,
    );
  }
  const preferred = modes.filter(({ isPreferred }) => isPreferred);
  const [kind, chosen] =
    current.length > 0
      ? ["current mode", current]
      : preferred.length > 0
        ? ["preferred mode", preferred]
        : ["mode", modes];
  const otherModes = modes.length - chosen.length;
  const otherOutputs = connected.filter((other) => other !== output);
  return {
    modes: chosen.map(({ line, read }) => ({
      origin: name ? `${kind} of ${name} (line ${line})` : `${kind} (line ${line})`,
      mode: read(),
    })),
    notes: [
      ...(otherModes > 0
        ? [`Only the ${kind} is judged, of ${modes.length} that are listed.`]
        : []),
      ...(otherOutputs.length > 0
        ? [`Other outputs are not judged: ${namesOf(otherOutputs)}. --output chooses one.`]
        : []),
    ],
  };
}

function outputOf(outputs: readonly XrandrOutput[], choice: OutputChoice): XrandrOutput {
  const wanted = choice.output?.toLowerCase();
  const [chosen, another] =
    wanted === undefined
      ? likelyOutputs(outputs, choice)
      : outputs.filter(({ name }) => name.toLowerCase() === wanted);
  if (chosen && !another) return chosen;
  if (outputs.length === 0) throw new InputError("lists no connected output, and no mode");
  if (wanted === undefined) {
    throw new InputError(
      `lists the outputs ${namesOf(outputs)}, and does not show which is the panel; choose one with --output`,
    );
  }
  throw new InputError(
    `has ${chosen ? "more than one" : "no connected"} output ${choice.output}; it lists ${namesOf(outputs)}`,
  );
}

function likelyOutputs(
  outputs: readonly XrandrOutput[],
  { edid, size }: OutputChoice,
): readonly XrandrOutput[] {
  if (outputs.length === 1) return outputs;
  const sameModel = outputs.filter(
    ({ edidHex }) =>
      edid && edidHex.length >= 2 * BLOCK_BYTES && isSameModel(edid, fromHex(edidHex)),
  );
  if (sameModel.length > 0) return sameModel;
  const sameSize = outputs.filter(({ modes }) => {
    const native = (modes.find(({ isPreferred }) => isPreferred) ?? modes[0])?.read();
    return (
      native && native.horizontal.active === size?.width && native.vertical.active === size.height
    );
  });
  // The size alone could be a monitor's.
  return sameSize.every(({ name }) => BUILT_IN.test(name)) ? sameSize : [];
}

function namesOf(outputs: readonly XrandrOutput[]): string {
  const names = outputs.slice(0, MOST_LISTED).map(({ name }) => name || "one without a name");
  return names.join(", ") + (outputs.length > MOST_LISTED ? " and more" : "");
}
