import { createPageBackend } from "../ui/create-page-backend.js";
import type { PageFlags } from "../ui/create-page-backend.js";
import { servePage } from "../ui/serve-page.js";
import { print, printError } from "./print.js";
import { onStop } from "./stop-signals.js";

export interface UiFlags extends PageFlags {
  listen?: number;
}

export async function uiCommand(flags: UiFlags): Promise<void> {
  const stopping = new AbortController();
  onStop(() => stopping.abort());
  const backend = await createPageBackend(flags);
  for (const problem of backend.skippedFiles) printError(problem);
  await servePage(backend, { ...flags, signal: stopping.signal }, (url) =>
    print(`The live page is at ${url}\nCtrl-C powers the panel down, and ends it.`),
  );
}
