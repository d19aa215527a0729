/** The messages between the page in an editor's webview and the extension that relays for it. */

export type PostPath = "/commands" | "/requests";

/** The server's answer as JSON, or its refusal in words. */
export interface Reply {
  isTaken: boolean;
  text: string;
}

export type FromPage =
  | { kind: "listen" }
  | { kind: "post"; id: number; path: PostPath; json: string }
  | { kind: "open"; path: string };

export type ToPage =
  | { kind: "news"; json: string }
  | { kind: "lost"; words: string }
  | { kind: "reply"; id: number; reply: Reply };
