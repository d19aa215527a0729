/** The open pages, each of which is sent what has changed as server-sent events. */
import type { ServerResponse } from "node:http";
import type { View } from "./page/view.js";

/** A browser keeps six connections to a host. With all taken by events, "Off" could not be sent. */
export const MOST_PAGES = 4;
const FRAME_MS = 40;
const RECONNECT_MS = 500;

export class EventStream {
  /** With what each has been sent. */
  private readonly pages = new Map<ServerResponse, Map<string, string>>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly view: () => View,
    private readonly onWatched: (isWatched: boolean) => void,
  ) {}

  get isFull(): boolean {
    return this.pages.size >= MOST_PAGES;
  }

  admit(page: ServerResponse): void {
    page
      .writeHead(200, { "Content-Type": "text/event-stream" })
      .write(`retry: ${RECONNECT_MS}\n\n`);
    this.pages.set(page, new Map());
    page.on("close", () => {
      this.pages.delete(page);
      if (this.pages.size > 0) return;
      clearInterval(this.timer);
      this.timer = undefined;
      this.onWatched(false);
    });
    this.timer ??= setInterval(() => this.publish(), FRAME_MS);
    this.onWatched(true);
    this.publish();
  }

  publish(): void {
    if (this.pages.size === 0) return;
    const parts = Object.entries(this.view()).map(([key, value]) => ({
      key,
      json: JSON.stringify(value),
    }));
    for (const [page, sent] of this.pages) {
      const news = parts.filter(({ key, json }) => sent.get(key) !== json);
      // One that has fallen behind gets the latest when it has caught up, and nothing piles up for it.
      if (news.length === 0 || page.writableNeedDrain) continue;
      for (const { key, json } of news) sent.set(key, json);
      page.write(`data: {${news.map(({ key, json }) => `"${key}":${json}`).join(",")}}\n\n`);
    }
  }
}
