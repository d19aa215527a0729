/** How the page reaches its server: by HTTP, or in an editor's webview by way of the extension. */
import type { FromPage, PostPath, Reply, ToPage } from "./relay.js";
import { contentTypeOf } from "./relay.js";

export interface Connection {
  /** `onNews` is given the parts of the view that have changed, as JSON. */
  listen(onNews: (json: string) => void, onLost: (words: string) => void): void;
  post(path: PostPath, body: string | Blob): Promise<Reply>;
}

interface Editor {
  postMessage(message: FromPage): void;
}

declare const acquireVsCodeApi: (() => Editor) | undefined;

export const connection =
  typeof acquireVsCodeApi === "function" ? relayed(acquireVsCodeApi()) : direct();

function direct(): Connection {
  return {
    listen(onNews, onLost) {
      const events = new EventSource("/events");
      events.onmessage = ({ data }: MessageEvent<string>) => onNews(data);
      // The browser tries again by itself, unless it was refused.
      events.onerror = () =>
        onLost(
          events.readyState === EventSource.CLOSED
            ? "Too many of these pages are open. Close one, and reload this."
            : "panelbench does not answer, so what this page shows is out of date.",
        );
    },
    async post(path, body) {
      try {
        const response = await fetch(path, {
          method: "POST",
          headers: { "Content-Type": contentTypeOf(body) },
          body,
        });
        return { isTaken: response.ok, text: (await response.text()).trim() };
      } catch {
        return {
          isTaken: false,
          text: "panelbench did not answer, so that may not have been done.",
        };
      }
    },
  };
}

function relayed(editor: Editor): Connection {
  const unanswered = new Map<number, (reply: Reply) => void>();
  let lastId = 0;
  // A link would lead to the webview's own origin, where there is nothing.
  document.addEventListener(
    "click",
    (event) => {
      const path = (event.target as Element).closest("a[href^='/']")?.getAttribute("href");
      if (!path) return;
      event.preventDefault();
      event.stopPropagation();
      editor.postMessage({ kind: "open", path });
    },
    { capture: true },
  );
  return {
    listen(onNews, onLost) {
      window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
        if (data.kind === "news") onNews(data.json);
        else if (data.kind === "lost") onLost(data.words);
        else if (data.kind === "reply") {
          unanswered.get(data.id)?.(data.reply);
          unanswered.delete(data.id);
        }
      });
      editor.postMessage({ kind: "listen" });
    },
    async post(path, content) {
      const body = typeof content === "string" ? content : await content.arrayBuffer();
      return new Promise((resolve) => {
        unanswered.set(++lastId, resolve);
        editor.postMessage({ kind: "post", id: lastId, path, body });
      });
    },
  };
}
