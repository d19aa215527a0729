import { InputError } from "../../../../../core/errors.js";
import { CONNECTOR_WIRES } from "../../../../../core/trace/trace.js";
import type { Channel, Timebase } from "../../capture.js";
import { limitChannels, MAX_TEXT_KB } from "../../limits.js";
import { quoted } from "../text-blocks.js";
import type { TextBlocks } from "../text-blocks.js";
import { nanosecondsIn, samplePeriodNs } from "../units.js";

export interface VcdChannel extends Channel {
  code: string;
  /** Of a vector, from its right end. */
  bit: number;
}

export interface VcdHeader {
  channels: VcdChannel[];
  codes: Set<string>;
  tickNs: number;
  timebase: Timebase;
  /** Where the values begin in the first block. */
  bodyAt: number;
  bodyLine: number;
}

interface Variable {
  type: string;
  width: number;
  code: string;
  scopes: string;
  name: string;
}

const MAX_VECTOR_BITS = 64;
const MAX_SCOPE_CHARS = 1000;

export function readVcdHeader(head: TextBlocks): VcdHeader {
  // One character for each byte, so that places in the text are places in the block.
  const text = head.bytes.toString("latin1", 0, head.end);
  const lineAt = (at: number): number => text.slice(0, at).split("\n").length;
  const variables: Variable[] = [];
  const scopes: string[] = [];
  let tickNs: number | undefined;
  let sampleNs: number | undefined;
  let hasPreamble = false;

  const command = /\$(\w+)/g;
  for (let match = command.exec(text); match; match = command.exec(text)) {
    const { index, 1: keyword } = match;
    const end = text.indexOf("$end", command.lastIndex);
    if (end < 0) break;
    // A variable's code may itself be "$", but is never "$end".
    const content = head.text(command.lastIndex, end).trim();
    const refuse = (cause: string): never => {
      throw new InputError(`line ${lineAt(index)}: ${cause}`);
    };
    command.lastIndex = end + "$end".length;

    if (keyword === "timescale") {
      tickNs = timescaleNs(content) ?? refuse(`${quoted(content)} is no timescale, as "1 ns" is`);
    } else if (keyword === "scope") {
      scopes.push(content.replace(/^\S+\s+/, ""));
      if (scopes.join(".").length > MAX_SCOPE_CHARS) refuse("the scopes are nested too deeply");
    } else if (keyword === "upscope") {
      scopes.pop();
    } else if (keyword === "var") {
      const [type = "", width = "", code = "", ...name] = content.split(/\s+/);
      if (name.length === 0 || !/^\d+$/.test(width))
        refuse(`a $var needs a type, a width, a code and a name, but has ${quoted(content)}`);
      const reference = name.join(" ").replace(" [", "[");
      variables.push({
        type,
        width: Number(width),
        code,
        scopes: scopes.join("."),
        name: reference,
      });
    } else if (keyword === "enddefinitions") {
      if (tickNs === undefined)
        throw new InputError('has no $timescale; add one, such as "$timescale 1 ns $end"');
      const isOwn = !hasPreamble && isOwnTrace(variables, tickNs);
      return {
        channels: channelsOf(variables),
        codes: new Set(variables.map(({ code }) => code)),
        tickNs,
        timebase: isOwn ? { kind: "exact" } : timebaseOf(tickNs, sampleNs),
        bodyAt: command.lastIndex,
        bodyLine: lineAt(end),
      };
    } else {
      hasPreamble = true;
      sampleNs ??= samplePeriodNs(/channels at (.*)/.exec(content)?.[1] ?? "");
    }
  }
  throw new InputError(
    `has no $enddefinitions within the limit of ${MAX_TEXT_KB} KB; it is cut short, or has too many variables`,
  );
}

function timescaleNs(text: string): number | undefined {
  const [, figure, unit = ""] = /^(\d+(?:\.\d+)?)\s*(\D+)$/.exec(text) ?? [];
  const tickNs = Number(figure) * (nanosecondsIn(unit) ?? NaN);
  return tickNs > 0 && tickNs < Infinity ? tickNs : undefined;
}

function timebaseOf(tickNs: number, sampleNs: number | undefined): Timebase {
  if (sampleNs === undefined) return { kind: "changes", tickNs };
  return { kind: "stated", sampleNs: Math.max(sampleNs, tickNs) };
}

/** Whether this is the very header that `run` writes. */
function isOwnTrace(variables: readonly Variable[], tickNs: number): boolean {
  const names = variables.map(({ scopes, name }) => `${scopes}.${name.replace("_RUNNING", "")}`);
  const own = CONNECTOR_WIRES.map((wire) => `connector.${wire}`);
  return tickNs <= 100 && variables[0]?.type === "real" && names.join() === own.join();
}

function channelsOf(variables: readonly Variable[]): VcdChannel[] {
  const uses = new Map<string, number>();
  for (const { name } of variables) uses.set(name, (uses.get(name) ?? 0) + 1);
  const channels: VcdChannel[] = [];
  for (const variable of variables) {
    const { type, code, scopes } = variable;
    const kind = type.includes("real") ? "analogue" : "digital";
    const names = kind === "analogue" ? [variable.name] : bitNames(variable);
    limitChannels(channels.length + names.length);
    const isPlain = uses.get(variable.name) === 1 || scopes === "";
    for (const [bit, short] of names.entries()) {
      const full = `${scopes}.${short}`;
      const [name, alias] = isPlain ? [short, full] : [full, short];
      channels.push({ name, alias, kind, signal: `${code} ${bit}`, code, bit });
    }
  }
  return channels;
}

/** From the rightmost bit. */
function bitNames({ type, width, name }: Variable): string[] {
  if (type === "event" || type === "string" || width > MAX_VECTOR_BITS) return [];
  const [range = "", left = width - 1, right = 0] = /\[(-?\d+):(-?\d+)\]$/.exec(name) ?? [];
  const base = name.slice(0, name.length - range.length);
  if (width === 1) return [base];
  const step = Number(left) >= Number(right) ? 1 : -1;
  return Array.from({ length: width }, (_, bit) => `${base}[${Number(right) + step * bit}]`);
}
