import { defineConfig } from "vitest/config";

const root = import.meta.dirname.replaceAll("\\", "/").replace(/[^\w/]/g, "\\$&");
const SOURCES = new RegExp(`^${root}/(bench|core|hardware|host|scripts|sim)/`);

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: [
      // These run inside DeviceScript's VM, started by test/firmware/units.test.ts.
      "test/firmware/vm/**",
      // These have configurations of their own.
      "test/editor/**",
      "test/install/**",
      "test/lab/**",
      "test/live/**",
    ],
    // Node loads the sources itself. Vite would put a getter behind each use of an import, which halves the simulator's speed.
    execArgv: ["--import", "./scripts/typescript-hooks.js"],
    server: { deps: { external: [SOURCES] } },
    // Each worker goes on to the next file with the modules that V8 has already optimised.
    isolate: false,
    setupFiles: ["test/setup.ts"],
    maxWorkers: 2,
    // A guard against a hang. No test judges real time.
    testTimeout: 300_000,
  },
});
