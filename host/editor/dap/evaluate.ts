/** Reads a variable, or a path of fields from one, in a suspended program. No code of the program runs. */
import type { FunctionInfo, Slot } from "../../../core/image/devicescript/debug-info.js";
import type {
  DebugClient,
  ProgramImage,
  VmValue,
} from "../../../core/image/devicescript/load-adapter.js";
import { InputError } from "../../../core/errors.js";
import * as service from "../../../core/generated/service.js";
import { declarerFor, declarersOf, literalIn } from "./source-constants.js";

/** What the program holds, or else what is known without it: a constant, a length or a byte. */
export type Evaluated = { value: VmValue } | { known: unknown };

const NAME = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;
const FIRST = new RegExp(`^${NAME}`, "u");
const NEXT = new RegExp(String.raw`^(?:[?!]?\.\s*(${NAME})|!?\[([^[\]]+)\])`, "u");
const LIMITS = "only a variable or a path of fields can be read, such as this.edgesMs[step]";

export class Evaluator {
  /** Without a frame, only what is global is in scope. */
  constructor(
    private readonly client: DebugClient,
    private readonly image: ProgramImage,
    private readonly frame: VmValue | undefined,
  ) {}

  async evaluate(expression: string): Promise<Evaluated> {
    const text = expression.trim();
    const [name] = FIRST.exec(text) ?? [];
    if (!name) throw new InputError(LIMITS);
    const steps: { field?: string; index?: string; before: string }[] = [];
    for (let at = name.length; at < text.length;) {
      const [whole, field, index] = NEXT.exec(text.slice(at).trimStart()) ?? [];
      if (!whole) throw new InputError(LIMITS);
      steps.push({ field, index, before: text.slice(0, at) });
      at = text.indexOf(whole, at) + whole.length;
    }
    let result = await this.variable(name);
    for (const { field, index = "", before } of steps) {
      const key = field ?? (await this.keyOf(index.trim()));
      const member = await this.member(result, key);
      if (!member) throw new InputError(`${before} has no ${key}`);
      result = member;
    }
    return result;
  }

  private async keyOf(index: string): Promise<string> {
    if (/^(\d+|0x[\da-f]+)$/i.test(index)) return String(Number(index));
    const [, , quoted] = /^(["'])(.*)\1$/.exec(index) ?? [];
    if (quoted !== undefined) return quoted;
    const key = await this.evaluate(index);
    if ("known" in key) return String(key.known);
    return (await key.value.readString()) ?? String(key.value.v0);
  }

  /** A closure sees the variables of the functions around it. */
  private async variable(name: string): Promise<Evaluated> {
    const { dbg, srcmap } = this.image;
    const { functions, globals, sources } = dbg;
    let frame = this.frame;
    // The first function has a number of its own, and only global names.
    for (let fn = functions[frame?.stackFrame?.fnIdx ?? -1]; fn; fn = enclosing(fn, functions)) {
      if (Object.hasOwn(fn.constVars, name)) return { known: fn.constVars[name] };
      if (fn.slots.some((slot) => slot.name === name)) {
        if (frame) return this.slot(name, fn.slots, frame);
        throw new InputError(`${name} belongs to a call that has returned, and is out of reach`);
      }
      // The runtime gives this link only for a frame that is on a stack.
      frame = frame?.stackFrame?.closure ?? undefined;
    }
    // The compiler lists the names of all modules together.
    const declarers = declarersOf(sources, name);
    const here = srcmap.resolvePos(srcmap.resolvePc(this.frame?.stackFrame?.pc ?? 0)[0])?.src;
    const meant = here && declarerFor(here, declarers, name);
    const [declarer, rival] = meant ? [meant] : declarers;
    const literal = declarer && !rival ? literalIn(declarer, name) : undefined;
    if (literal !== undefined) return { known: literal };
    if (declarers.length > 1)
      throw new InputError(`several files declare a ${name}, which the debugger cannot tell apart`);
    if (globals.some((slot) => slot.name === name))
      return this.slot(name, globals, this.client.glbValue());
    const constants = functions[0]?.constVars ?? {};
    if (Object.hasOwn(constants, name)) return { known: constants[name] };
    const serviceEnum = Object.entries(service).find(([key]) => key === `Panelbench${name}`);
    if (serviceEnum) return { known: serviceEnum[1] };
    throw new InputError(`${name} is not in scope`);
  }

  /** Blocks of one function may each declare the name. The last that has been given a value is taken. */
  private async slot(name: string, slots: readonly Slot[], holder: VmValue): Promise<Evaluated> {
    const { nullValue } = this.client;
    const values = (await holder.readIndexed()).filter((_, at) => slots[at]?.name === name);
    return { value: values.findLast((value) => value !== nullValue) ?? nullValue };
  }

  private async member(of: Evaluated, key: string): Promise<Evaluated | undefined> {
    const known = "known" in of ? of.known : await of.value.readString();
    if (known !== undefined || "known" in of) {
      const holder = Object(known) as Record<string, unknown>;
      return Object.hasOwn(holder, key) ? { known: holder[key] } : undefined;
    }
    const { value } = of;
    if (value.isPrimitive) return undefined;
    const length = value.numIndexed ?? (await value.readBuffer())?.length;
    if (length !== undefined && key === "length") return { known: length };
    if (length === undefined || !/^\d+$/.test(key)) return this.field(value, key);
    if (Number(key) >= length) return { known: undefined };
    if (value.isBuffer) return { known: (await this.client.readBytes(value, Number(key), 1))[0] };
    return { value: (await value.readIndexed())[Number(key)] ?? this.client.nullValue };
  }

  private async field(object: VmValue, name: string): Promise<Evaluated | undefined> {
    let prototype: VmValue | undefined;
    for (const { key, value } of await object.readNamed()) {
      const text = await key.readString();
      if (text === name) return { value };
      if (text === "__proto__") prototype = value;
    }
    return prototype && this.field(prototype, name);
  }
}

/** The innermost function in whose text this one stands. */
function enclosing(
  inner: FunctionInfo,
  [, ...functions]: FunctionInfo[],
): FunctionInfo | undefined {
  const [start = 0, length = Infinity] = inner.location ?? [];
  const lengthOf = ({ location }: FunctionInfo): number => location?.[1] ?? 0;
  const around = functions.filter((fn) => {
    const from = fn.location?.[0] ?? Infinity;
    return from <= start && start + length <= from + lengthOf(fn) && lengthOf(fn) > length;
  });
  return around.sort((one, other) => lengthOf(one) - lengthOf(other))[0];
}
