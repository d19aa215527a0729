/** A live page's server, as the extension reaches it: on loopback, like any other client that is no browser. */
import { once } from "node:events";
import { Agent, request } from "node:http";
import type { IncomingMessage, RequestOptions } from "node:http";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import type { PostBody, PostPath, Reply } from "../host/ui/page/relay.js";
import { contentTypeOf } from "../host/ui/page/relay.js";

/** The editor sends a request that has no agent of its own through the user's proxy. */
const DIRECT = new Agent();

export class PageServer {
  constructor(private readonly url: string) {}

  async read(path: string): Promise<string> {
    return text(await this.open(path));
  }

  async open(path: string, signal?: AbortSignal): Promise<IncomingMessage> {
    const response = await this.ask(path, { signal });
    if (response.statusCode !== 200) throw new Error((await text(response)).trim());
    return response;
  }

  async post(path: PostPath, body: PostBody): Promise<Reply> {
    const options = { method: "POST", headers: { "Content-Type": contentTypeOf(body) } };
    const response = await this.ask(
      path,
      options,
      typeof body === "string" ? body : new Uint8Array(body),
    );
    return { isTaken: (response.statusCode ?? 500) < 300, text: (await text(response)).trim() };
  }

  /** Ends when the server does, or with the signal. */
  async listen(onNews: (json: string) => void, signal: AbortSignal): Promise<void> {
    const response = await this.open("/events", signal);
    const lines = createInterface({ input: response }).on("error", () => {});
    lines.on("line", (line) => line.startsWith("data: ") && onNews(line.slice("data: ".length)));
    await new Promise((resolve) => response.on("close", resolve));
  }

  private async ask(
    path: string,
    options: RequestOptions,
    body?: string | Uint8Array,
  ): Promise<IncomingMessage> {
    // The path comes from a page, and must not name another host.
    const { hostname, port } = new URL(this.url);
    const sent = request({ hostname, port, path, agent: DIRECT, ...options }).on("error", () => {});
    const [response] = (await once(sent.end(body), "response")) as [IncomingMessage];
    return response;
  }
}
