/**
 * Module hooks that let Node load the project's TypeScript sources. tsx does the same, but it names
 * every closure as it is made, which slows the simulator and the checker by a seventh.
 */
import { existsSync, readFileSync } from "node:fs";
import { register } from "node:module";
import { fileURLToPath, URL } from "node:url";
import { isMainThread } from "node:worker_threads";
import { transform } from "esbuild";

// Node runs the hooks in a thread of their own, which loads this file again.
if (isMainThread) {
  register(import.meta.url);
  process.setSourceMapsEnabled(true);
}

/** A source imports `name.js` for `name.ts`. */
export function resolve(specifier, context, next) {
  const isFromSource = context.parentURL?.endsWith(".ts") && specifier.startsWith(".");
  const source = specifier.replace(/\.js$/, ".ts");
  const isSource = isFromSource && existsSync(new URL(source, context.parentURL));
  return next(isSource ? source : specifier, context);
}

export async function load(url, context, next) {
  if (!url.endsWith(".ts")) return next(url, context);
  const sourcefile = fileURLToPath(url);
  const { code } = await transform(readFileSync(sourcefile, "utf8"), {
    loader: "ts",
    target: "node20",
    sourcefile,
    sourcemap: "inline",
    sourcesContent: false,
  });
  return { format: "module", source: code, shortCircuit: true };
}
