import { once } from "node:events";
import type { FaultName } from "../../sim/fault-names.js";
import type { PageBackend } from "./page-backend.js";
import { PageServer } from "./server.js";

const USUAL_PORT = 8470;

interface ServeOptions {
  /** The page's port, or 0 for any. */
  listen?: number | undefined;
  fault?: FaultName | undefined;
  signal: AbortSignal;
}

/** Opens the jig and serves its page, until the signal has the panel powered down. */
export async function servePage(
  backend: PageBackend,
  { listen, fault, signal }: ServeOptions,
  onReady: (url: string) => void,
): Promise<void> {
  const server = new PageServer(backend);
  try {
    // Several jigs may each have a page.
    const url = await server.listen(listen ?? USUAL_PORT).catch((error: unknown) => {
      if (listen !== undefined) throw error;
      return server.listen(0);
    });
    await backend.connection.open(fault);
    onReady(url);
    if (!signal.aborted) await once(signal, "abort");
    await backend.close();
  } finally {
    server.close();
  }
}
