/** Serves the live page, on loopback alone. */
import { once } from "node:events";
import { createServer } from "node:http";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";
import { InputError, JigError, messageOf } from "../../core/errors.js";
import { parseWith } from "../../core/files/schema-issues.js";
import { refusalOf } from "./origin-check.js";
import { answerRequest, vcdOf } from "./answer-request.js";
import { EventStream, MOST_PAGES } from "./event-stream.js";
import { commandSchema } from "./commands.js";
import { backendDocument, pageFiles } from "./documents.js";
import type { Document } from "./documents.js";
import type { PageBackend } from "./page-backend.js";
import { pageText } from "./page-text.js";
import { UPLOAD_PIECE_BYTES } from "./page/view.js";
import { requestSchema } from "./requests.js";
import { Viewer } from "./view.js";

const LOOPBACK = "127.0.0.1";
/** No other site may frame the page, and have the user click in it unawares. */
const POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const LISTEN_CAUSES: Record<string, string> = {
  EADDRINUSE: "another program is using it",
  EACCES: "permission is denied",
};

export class PageServer {
  private readonly files = pageFiles();
  private readonly events: EventStream;
  private isSendingVcd = false;
  private readonly server = createServer((request, response) => {
    this.answer(request, response).catch((error: unknown) => {
      const status = error instanceof JigError ? 502 : error instanceof InputError ? 400 : 409;
      say(response, status, pageText(messageOf(error)));
    });
  });

  constructor(private readonly backend: PageBackend) {
    const viewer = new Viewer(backend);
    this.events = new EventStream(
      () => viewer.view(),
      (isWatched) => (backend.connection.isWatched = isWatched),
    );
  }

  /** Port 0 is any free one. Returns the page's address. */
  async listen(port: number): Promise<string> {
    try {
      await once(this.server.listen(port, LOOPBACK), "listening");
    } catch (error) {
      const cause = LISTEN_CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
      throw new InputError(`cannot listen on port ${port}: ${cause}; give another with --listen`);
    }
    const { address, port: taken } = this.server.address() as AddressInfo;
    return `http://${address}:${taken}/`;
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeader("Content-Security-Policy", POLICY);
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.setHeader("Cache-Control", "no-store");
    const refusal = refusalOf(request, request.socket.localPort ?? 0);
    if (refusal) return say(response, 403, pageText(refusal));

    const { method } = request;
    const [path = "", query] = (request.url ?? "").split("?");
    if (method === "POST" && path === "/commands") {
      await this.backend.act(parseWith(commandSchema, await readJson(request), "the command"));
      this.events.publish();
      return void response.writeHead(204).end();
    }
    if (method === "POST" && path === "/requests") {
      const asked = parseWith(requestSchema, await readJson(request), "the request");
      const body = JSON.stringify((await answerRequest(this.backend, asked)) ?? null);
      if (asked.ask !== "window") this.events.publish();
      return send(response, 200, { type: "application/json", body });
    }
    const [, upload, file] = /^\/uploads\/(\d+)\/(\d+)$/.exec(path) ?? [];
    if (method === "POST" && upload) {
      this.backend.files.append(Number(upload), Number(file), await readBody(request));
      return void response.writeHead(204).end();
    }
    if (method === "GET" && (path === "/jig.vcd" || path === "/capture.vcd"))
      return this.sendVcd(
        path === "/jig.vcd" ? "jig" : "capture",
        new URLSearchParams(query),
        response,
      );
    if (method === "GET" && path === "/events") {
      if (this.events.isFull) return say(response, 503, `${MOST_PAGES} pages are open already`);
      return this.events.admit(response);
    }
    const isRead = method === "GET" || method === "HEAD";
    const document = isRead && (this.files.get(path) ?? backendDocument(this.backend, path));
    if (document) send(response, 200, document);
    else say(response, 404, "There is nothing here");
  }

  /** One at a time, because each holds one of the browser's few connections, and "Off" needs one. */
  private async sendVcd(
    of: "jig" | "capture",
    query: URLSearchParams,
    response: ServerResponse,
  ): Promise<void> {
    const [fromNs, toNs] = [
      Number(query.get("fromNs") ?? -Infinity),
      Number(query.get("toNs") ?? Infinity),
    ];
    if (!(toNs > fromNs)) throw new InputError("the stretch must end after it begins");
    if (this.isSendingVcd) throw new InputError("another download is under way; wait for its end");
    const pieces = vcdOf(this.backend, of, { fromNs, toNs });
    this.isSendingVcd = true;
    response.writeHead(200, { "Content-Type": "text/plain; charset=utf-8" });
    await pipeline(pieces, response).finally(() => (this.isSendingVcd = false));
  }
}

async function readBody(request: IncomingMessage): Promise<Buffer> {
  const length = Number(request.headers["content-length"]);
  if (!(length <= UPLOAD_PIECE_BYTES))
    throw new InputError(
      `a command must state its length, which is limited to ${UPLOAD_PIECE_BYTES / 1024} KB`,
    );
  return Buffer.concat(await request.toArray());
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  const text = (await readBody(request)).toString();
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError("the command is not JSON");
  }
}

function say(response: ServerResponse, status: number, words: string): void {
  if (response.headersSent) response.destroy();
  else send(response, status, { type: "text/plain", body: `${words}\n` });
}

function send(response: ServerResponse, status: number, { type, body, policy }: Document): void {
  if (policy) response.setHeader("Content-Security-Policy", policy);
  response.writeHead(status, { "Content-Type": `${type}; charset=utf-8` }).end(body);
}
