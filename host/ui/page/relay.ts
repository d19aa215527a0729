/** The messages between the page in an editor's webview and the extension that relays for it. */

export type PostPath = "/commands" | "/requests" | `/uploads/${number}/${number}`;

/** JSON, or a piece of a file. */
export type PostBody = string | ArrayBuffer;

export function contentTypeOf(body: PostBody | Blob): string {
  return typeof body === "string" ? "application/json" : "application/octet-stream";
}

/** The server's answer as JSON, or its refusal in words. */
export interface Reply {
  isTaken: boolean;
  text: string;
}

export type FromPage =
  | { kind: "listen" }
  | { kind: "post"; id: number; path: PostPath; body: PostBody }
  | { kind: "open"; path: string };

export type ToPage =
  | { kind: "news"; json: string }
  | { kind: "lost"; words: string }
  | { kind: "reply"; id: number; reply: Reply };
