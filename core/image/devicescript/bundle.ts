/**
 * The compiler's package holds DeviceScript's VM and its debug adapter, but exports neither. So they are
 * cut out of the package's bundle, which is one reason why the package is pinned exactly.
 */
import { closeSync, openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { compileFunction } from "node:vm";
import { JigError } from "../../errors.js";

type Evaluate = (
  ...globals: unknown[]
) => Record<string, (exports: object, module: object) => void>;

const MODULE_END = "\n});\n";
const WINDOW_BYTES = 256 * 1024;
/** What such a module prints is of no use to us, and would spoil a protocol on the standard output. */
const QUIET = { log() {}, debug() {}, warn() {}, error() {} };

const require = createRequire(import.meta.url);
const bundlePath = require.resolve("@devicescript/cli/built/devicescript-cli.cjs");

/** Compiles one module of the bundle. Each call of the result gives a new copy, with that `Date`. */
export function bundledModule<Exports>(name: string): (date: object) => Exports {
  const globals = ["Date", "console", "require", "__dirname", "__filename"];
  const evaluate = compileFunction(`return ${readSource(name)}\n}`, globals) as Evaluate;
  return (date) => {
    const module = { exports: {} };
    const wrappers = evaluate(date, QUIET, require, dirname(bundlePath), bundlePath);
    for (const wrapper of Object.values(wrappers)) wrapper(module.exports, module);
    return module.exports as Exports;
  };
}

/** Looks through a window, because to hold all 28 MB takes longer than to compile the VM. */
function readSource(name: string): string {
  const bundle = openSync(bundlePath, "r");
  const window = Buffer.allocUnsafe(WINDOW_BYTES);
  const offsetOf = (text: string, from: number): number => {
    for (let at = from; ; at += WINDOW_BYTES - text.length) {
      const count = readSync(bundle, window, 0, WINDOW_BYTES, at);
      const found = window.subarray(0, count).indexOf(text);
      if (found >= 0) return at + found;
      if (count < WINDOW_BYTES)
        throw new JigError(`no ${name} in ${bundlePath}; reinstall the pinned version`);
    }
  };
  try {
    const head = `var require_${name} = __commonJS(`;
    const start = offsetOf(head, 0) + head.length;
    const source = Buffer.alloc(offsetOf(MODULE_END, start) - start);
    readSync(bundle, source, 0, source.length, start);
    return source.toString();
  } finally {
    closeSync(bundle);
  }
}
