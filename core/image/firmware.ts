import { packagePath } from "../package-files.js";

/** Each target's entry point. */
export const FIRMWARE_TARGETS = {
  simulator: "src/main.ts",
  pico: "src/mainpico.ts",
  esp32s2: "src/mainesp32s2.ts",
  esp32s3: "src/mainesp32s3.ts",
} as const;

/** The runtime's program counter has 16 bits. */
export const MAX_FIRMWARE_BYTES = 64 * 1024;

export function firmwarePath(target: string): string {
  return packagePath("dist", "firmware", `${target}.devs`);
}

/** That of the simulator's firmware. */
export function debugInfoPath(): string {
  return packagePath("dist", "firmware", "simulator-dbg.json");
}

export function companionPath(): string {
  return packagePath("companion", "companion.uf2");
}
