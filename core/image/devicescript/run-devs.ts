import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { promisify } from "node:util";

/** Runs DeviceScript's own command line in a folder. On a failure, the error is what it printed. */
export async function runDevs(folder: string, args: string[], signal?: AbortSignal): Promise<void> {
  const devs = createRequire(import.meta.url).resolve("@devicescript/cli/devicescript");
  const env = { ...process.env, NO_UPDATE_NOTIFIER: "1" };
  try {
    await promisify(execFile)(process.execPath, [devs, "--no-colors", ...args], {
      cwd: folder,
      env,
      signal,
    });
  } catch (error) {
    const { stdout, stderr } = error as { stdout: string; stderr: string };
    throw new Error(`devs ${args[0]} failed:\n${stdout}${stderr}`.trimEnd(), { cause: error });
  }
}
