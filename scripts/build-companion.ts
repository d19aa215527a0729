/** Builds companion/companion.uf2. With --check, fails if the committed file differs instead. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { companionPath } from "../core/image/firmware.js";
import { BOOT2_BYTES, boot2Checksum, packUf2, sectorsOf } from "../core/image/rp2040-flash.js";
import { packagePath } from "../core/package-files.js";

const FLAGS =
  `-mcpu=cortex-m0plus -mthumb -O2 -flto -std=c17 -ffreestanding -nostdlib -fno-jump-tables
  -fno-tree-loop-distribute-patterns -Wall -Wextra -Wconversion -Wshadow -Wno-main -Werror
  -T companion.ld -Wl,--no-warn-rwx-segments`.split(/\s+/);

function compile(scratch: string): Buffer {
  const options = { cwd: packagePath("companion"), stdio: "inherit" } as const;
  const sources = readdirSync(options.cwd).filter((name) => name.endsWith(".c"));
  const [elf, bin] = [join(scratch, "companion.elf"), join(scratch, "companion.bin")];
  execFileSync("arm-none-eabi-gcc", [...FLAGS, ...sources.sort(), "-o", elf], options);
  execFileSync("arm-none-eabi-objcopy", ["-O", "binary", elf, bin], options);
  const flash = readFileSync(bin);
  flash.writeUInt32LE(boot2Checksum(flash), BOOT2_BYTES - 4);
  return flash;
}

const scratch = mkdtempSync(join(tmpdir(), "companion-"));
try {
  const flash = compile(scratch);
  const path = companionPath();
  const uf2 = packUf2(flash, sectorsOf(0, flash.length));
  if (!process.argv.includes("--check")) writeFileSync(path, uf2);
  if (readFileSync(path).equals(uf2)) {
    console.log(`companion.uf2 matches its source: ${flash.length} bytes of flash`);
  } else {
    console.error("companion.uf2 differs from its source; run npm run build:companion");
    process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true });
}
