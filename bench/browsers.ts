import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import type { Browser } from "playwright-core";

const PROGRAMS = {
  Chromium: ["chromium", "chromium-browser", "google-chrome"],
  Firefox: ["firefox-esr", "firefox"],
};
const LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost";

export function findBrowser(name: keyof typeof PROGRAMS): string {
  const variable = `PANELBENCH_${name.toUpperCase()}`;
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const paths = folders.flatMap((folder) => PROGRAMS[name].map((program) => join(folder, program)));
  const found = process.env[variable] ?? paths.find(existsSync);
  if (!found) throw new Error(`install ${name}, or give its path in ${variable}`);
  return found;
}

export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: findBrowser("Chromium"),
    args: ["--disable-gpu", LOOPBACK_ONLY],
  });
}
