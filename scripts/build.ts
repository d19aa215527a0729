/** Builds all that git does not hold: generated sources, the host, the extension, and each target's firmware. */
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { build as bundle } from "esbuild";
import { runDevs } from "../core/image/devicescript/run-devs.js";
import {
  debugInfoPath,
  FIRMWARE_TARGETS,
  firmwarePath,
  MAX_FIRMWARE_BYTES,
} from "../core/image/firmware.js";
import { packagePath } from "../core/package-files.js";

const SOURCES = [
  "boards",
  "core",
  "extension",
  "host",
  "panels",
  "scripts",
  "services",
  "sim",
  "src",
];
const PAGE = join("host", "ui", "page");
const STAMP = packagePath("dist", "built-from");
/** `devs build` writes its library here, and `npm install` deletes it again. */
const FIRMWARE_LIBRARY = packagePath("node_modules", "@devicescript", "core");

async function compileHost(): Promise<void> {
  const { resolve } = createRequire(import.meta.url);
  const tsc = resolve("typescript/bin/tsc");
  await promisify(execFile)(process.execPath, [tsc, "-p", packagePath("tsconfig.build.json")]);
  cpSync(packagePath(PAGE), packagePath("dist", PAGE), {
    recursive: true,
    filter: (path) => !path.endsWith(".ts"),
  });
  // As one file, because the extension has to put it inside the page.
  const script = packagePath("dist", PAGE, "main.js");
  await bundle({
    entryPoints: [script],
    outfile: script,
    allowOverwrite: true,
    bundle: true,
    format: "esm",
    banner: { js: `/*! This holds uPlot.\n\n${readFileSync(resolve("uplot/LICENSE"), "utf8")}*/` },
  });
}

function digestOfSources(): string {
  const hash = createHash("sha256").update(readFileSync(packagePath("package.json")));
  for (const folder of SOURCES) {
    const names = readdirSync(packagePath(folder), { recursive: true, encoding: "utf8" });
    for (const name of names.sort()) {
      if (!/\.(ts|json|ya?ml|md|html|css|svg)$/.test(name) || /^generated|schema\.json$/.test(name))
        continue;
      hash.update(name).update(readFileSync(join(packagePath(folder), name)));
    }
  }
  return hash.digest("hex");
}

async function build(): Promise<void> {
  rmSync(packagePath("dist"), { recursive: true, force: true });
  mkdirSync(packagePath("dist", "firmware"), { recursive: true });
  // In this order, and loaded late, because the profile encoder uses the service's constants.
  (await import("./generate-service.js")).generateService();
  (await import("./generate-profiles.js")).generateProfiles();
  (await import("./generate-schemas.js")).generateSchemas();
  await Promise.all([compileHost(), buildFirmware(), import("./build-extension.js")]);
}

async function buildFirmware(): Promise<void> {
  // One at a time: the compiler has a single output file.
  for (const [target, entry] of Object.entries(FIRMWARE_TARGETS)) {
    await runDevs(packagePath(), ["build", entry]);
    const bytecode = readFileSync(packagePath(".devicescript", "bin", "bytecode.devs"));
    writeFileSync(firmwarePath(target), bytecode);
    if (target === "simulator")
      cpSync(packagePath(".devicescript", "bin", "bytecode-dbg.json"), debugInfoPath());
  }
}

function reportSizes(): void {
  for (const target of Object.keys(FIRMWARE_TARGETS)) {
    const bytes = readFileSync(firmwarePath(target)).length;
    const share = Math.round((100 * bytes) / MAX_FIRMWARE_BYTES);
    console.log(`firmware for ${target.padEnd(9)} ${bytes} bytes, ${share} % of 64 KB`);
    if (bytes > MAX_FIRMWARE_BYTES) process.exit(1);
  }
}

const digest = digestOfSources();
const current = existsSync(STAMP) && readFileSync(STAMP, "utf8") === digest;
if (!current || !existsSync(FIRMWARE_LIBRARY)) await build();
reportSizes();
writeFileSync(STAMP, digest);
