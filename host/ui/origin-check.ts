/**
 * Any site that the user visits can have their browser send requests to loopback, or point a name of
 * its own at it. So only the page itself, under a loopback name, gets an answer.
 */
import type { IncomingMessage } from "node:http";

const NAMES = ["127.0.0.1", "localhost"];

/** Why the request is refused, if it is. */
export function refusalOf(
  { method, headers, url }: Pick<IncomingMessage, "method" | "headers" | "url">,
  port: number,
): string | undefined {
  const host = headers.host?.toLowerCase() ?? "";
  // A browser leaves out the port that is HTTP's own.
  if (!NAMES.some((name) => host === `${name}:${port}` || (port === 80 && host === name)))
    return `this page answers only as http://127.0.0.1:${port}/ or http://localhost:${port}/`;
  const { origin, "sec-fetch-site": site = "none", "sec-fetch-dest": destination } = headers;
  // A link to the page, as in an editor, may open it. That alone switches nothing.
  const opensPage = method === "GET" && url === "/" && destination === "document";
  const isForeign = site !== "none" && site !== "same-origin" && !opensPage;
  if (isForeign || (origin !== undefined && origin !== `http://${host}`))
    return "requests from other origins are refused";
  // No form can send these types, and a script of another origin must ask first.
  const wanted = url?.startsWith("/uploads/") ? "application/octet-stream" : "application/json";
  const type = headers["content-type"]?.split(";")[0]?.trim().toLowerCase();
  if (method !== "GET" && method !== "HEAD" && type !== wanted)
    return `a command must be sent as ${wanted}`;
  return undefined;
}
