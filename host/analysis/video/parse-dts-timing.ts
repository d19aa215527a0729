/** Reads a device tree's panel-timing nodes, and those in display-timings, as Linux's of_display_timing.c does. */
import { InputError, naming } from "../../../core/errors.js";
import { cellsOf } from "./dts-cells.js";
import { lineageOf, parseDtsNodes } from "./dts-nodes.js";
import type { DtsNode, DtsProperty } from "./dts-nodes.js";
import { axisOfWidths, checkedClockHz } from "./mode-figures.js";
import type { ModeReading, VideoMode } from "./mode.js";
import { excerpt } from "./pasted-text.js";

const HORIZONTAL = ["hactive", "hfront-porch", "hsync-len", "hback-porch"];
const VERTICAL = ["vactive", "vfront-porch", "vsync-len", "vback-porch"];
const NEEDED = ["clock-frequency", ...HORIZONTAL, ...VERTICAL];
/** An overlay's __overrides__ node has properties of these names too. */
const GENERATED_NODE = /^__(?:overrides|symbols|fixups|local_fixups)__$/;
const SIGN =
  /\/dts-v1\/|(?:panel-timing|display-timings)\s{0,40}\{|(?:[hv]active|-porch|sync-len)\s{0,40}=\s{0,40}</;

export function isDeviceTree(text: string): boolean {
  return text.split("\n").some((line) => !/^\s*#/.test(line) && SIGN.test(line));
}

export function readDtsTimings(text: string): ModeReading {
  const timings = parseDtsNodes(text).filter(isTiming);
  if (timings.length === 0) {
    throw new InputError(
      "is a device tree without a panel-timing or display-timings node; its panel's mode is in the driver, the EDID or an included file",
    );
  }
  // A tree for several boards disables every panel, and leaves it to each board to enable one.
  const enabled = timings.some(isEnabled) ? timings.filter(isEnabled) : timings;
  const natives = new Map(
    [...new Set(enabled.map(({ parent }) => parent))].map((parent) => [parent, nativeOf(parent)]),
  );
  const chosen = enabled.filter((node) => (natives.get(node.parent) ?? node) === node);
  const hasRanges = (node: DtsNode): boolean =>
    NEEDED.some((name) => figuresOf(node, name).length > 1);
  const modes = chosen.map((node) => ({
    origin: originOf(node),
    mode: naming(originOf(node), () => modeOf(node)),
  }));
  const notes = [
    enabled.length < timings.length &&
      `Timings in disabled nodes are not judged: ${timings.length - enabled.length} of ${timings.length}.`,
    chosen.length < enabled.length &&
      `Only the native-mode is judged, of ${enabled.length} timings.`,
    chosen.some(hasRanges) &&
      "Of each minimum, typical and maximum figure, only the typical one is judged.",
  ];
  return { modes, notes: notes.filter((note) => note !== false) };
}

function isTiming(node: DtsNode): boolean {
  if (lineageOf(node).some(({ name, isDeleted }) => isDeleted || GENERATED_NODE.test(name)))
    return false;
  return (
    node.name === "panel-timing" ||
    node.parent?.name === "display-timings" ||
    [...HORIZONTAL, ...VERTICAL].some((name) => node.properties.has(name))
  );
}

function isEnabled(node: DtsNode): boolean {
  return lineageOf(node).every(({ properties }) =>
    /^"ok(?:ay)?"$/.test(properties.get("status")?.value ?? '"ok"'),
  );
}

function originOf({ name, line }: DtsNode): string {
  return name ? `${name} (line ${line})` : "timing properties";
}

/** The child that native-mode points at: by label or path in a source, and by number in a decompiled tree. */
function nativeOf(parent: DtsNode | undefined): DtsNode | undefined {
  const pointer = parent?.properties.get("native-mode");
  if (!parent || !pointer) return undefined;
  const place = `native-mode on line ${pointer.line}`;
  if (pointer.doubt)
    throw new InputError(`${place} ${pointer.doubt}; keep only the one that is used`);
  const target = pointer.value.replace(/[<>\s]/g, "");
  const native = [...parent.children.values()]
    .filter(isTiming)
    .find(({ name, labels, properties }) => {
      if (target.startsWith("&"))
        return labels.includes(target.slice(1)) || target.endsWith(`/${name}}`);
      const phandle = properties.get("phandle") ?? properties.get("linux,phandle");
      return phandle && cellsOf("phandle", phandle)[0] === cellsOf("native-mode", pointer)[0];
    });
  if (native) return native;
  throw new InputError(
    `${place} points at ${excerpt(target)}, which is none of the timings beside it`,
  );
}

function modeOf(node: DtsNode): VideoMode {
  const { properties, stray } = node;
  if (node.isCutShort) throw new InputError("is cut short: the text ends before its closing brace");
  if (stray)
    throw new InputError(
      `line ${stray.line} has ${excerpt(stray.text)}, where a property and its semicolon belong`,
    );
  // A lost semicolon hides the next property in this one's value.
  for (const [name, property] of properties)
    if (/>\s*[a-z]/i.test(property.value)) cellsOf(name, property);
  const missing = NEEDED.filter((name) => !properties.has(name));
  if (missing.length > 0) throw new InputError(`lacks ${missing.join(", ")}`);
  if (properties.has("doubleclk"))
    throw new InputError(
      "has doubleclk, whose effect depends on the driver; give the mode as the panel gets it",
    );
  const typicalOf = (name: string): number => {
    const [first = 0, typical = first] = figuresOf(node, name);
    return typical;
  };
  const polarityOf = (name: string): boolean | undefined => {
    const property: DtsProperty | undefined = properties.get(name);
    return property?.value ? cellsOf(name, property)[0] !== 0 : undefined;
  };
  return {
    clockHz: checkedClockHz(typicalOf("clock-frequency")),
    horizontal: axisOfWidths("horizontal", HORIZONTAL.map(typicalOf), polarityOf("hsync-active")),
    vertical: axisOfWidths("vertical", VERTICAL.map(typicalOf), polarityOf("vsync-active")),
    interlaced: properties.has("interlaced"),
    doubleScan: properties.has("doublescan"),
  };
}

/** One figure, or a minimum, a typical and a maximum one. */
function figuresOf({ properties }: DtsNode, name: string): number[] {
  const property = properties.get(name);
  if (!property) return [];
  const cells = cellsOf(name, property);
  const [min = 0, typical = 0, max = 0] = cells;
  if (cells.length === 1 || (cells.length === 3 && min <= typical && typical <= max)) return cells;
  throw new InputError(
    `${name} on line ${property.line} is <${cells.join(" ")}>; give one figure, or three in the order minimum, typical, maximum`,
  );
}
