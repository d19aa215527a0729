/** What the page's script does, without a browser. */
import { once } from "node:events";
import { request } from "node:http";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { UPLOAD_PIECE_BYTES } from "../../../host/ui/page/view.js";
import { createPageBackend } from "../../../host/ui/create-page-backend.js";
import { PageServer } from "../../../host/ui/server.js";

/** Shorter than a test's own guard against a hang, whose error would not say what the page shows. */
const HANG_MS = 240_000;
const SUMMARY = ["state", "latched", "notice", "verdicts", "meters", "lamps"];

/** Not fetch, which sets some of the headers itself. */
export async function ask(address, path, { body = undefined, ...options } = {}) {
  const sent = request(new URL(path, address), { agent: false, ...options });
  const [response] = await once(sent.end(body), "response");
  const text = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, headers: response.headers, text };
}

export function textOf(view, region) {
  return (view[`html:${region}`] ?? "")
    .replace(/<[^>]*>/g, " ")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, " ")
    .trim();
}

/** Where a click on the first element with these words leads, in the waveforms' nanoseconds. */
export function spanIn(view, region, words) {
  const html = view[`html:${region}`];
  const [, originNs] = /data-origin-ns="([^"]+)"/.exec(html);
  const [, ...ms] = [...html.slice(0, html.indexOf(words)).matchAll(/data-span="(\S+) (\S+)"/g)].at(
    -1,
  );
  return ms.map((one) => Number(originNs) + Math.round(1e6 * Number(one)));
}

export const laneOf = ({ lanes }, name) => lanes.find((lane) => lane.name === name);

export async function openPage(address) {
  const events = request(new URL("/events", address), { agent: false });
  const [response] = await once(events.end(), "response");
  const lines = createInterface({ input: response }).on("error", () => {});
  const page = {
    address,
    status: response.statusCode,
    view: {},
    close: () => events.destroy(),
    text: (region) => textOf(page.view, region),
    /** The refusal, if there is one. */
    async send(command) {
      const headers = { "Content-Type": "application/json" };
      const body = JSON.stringify(command);
      const { status, text } = await ask(address, "/commands", { method: "POST", headers, body });
      return status === 204 ? undefined : text.trim();
    },
    async do(name, fields = {}) {
      const panel = ["on", "run"].includes(name) ? { panel: page.view.controls.panel } : {};
      const edid = /^(serve|profile)-/.test(name) ? { edid: page.view.controls.unknownEdid } : {};
      const refusal = await page.send({ do: name, ...panel, ...edid, ...fields });
      if (refusal) throw new Error(refusal);
    },
    async request(name, fields = {}) {
      const headers = { "Content-Type": "application/json" };
      const capture = name.startsWith("capture-") ? { capture: page.view.capture.key } : {};
      const body = JSON.stringify({ ask: name, ...capture, ...fields });
      const { status, text } = await ask(address, "/requests", { method: "POST", headers, body });
      if (status !== 200) throw new Error(text.trim());
      return JSON.parse(text);
    },
    window: (of, span, cursorsNs = []) =>
      page.request("window", { of, span, columns: 800, cursorsNs }),
    async sendPiece(upload, file, body, type = "application/octet-stream") {
      const post = { method: "POST", headers: { "Content-Type": type }, body };
      const { status, text } = await ask(address, `/uploads/${upload}/${file}`, post);
      if (status !== 204) throw new Error(text.trim());
    },
    /** Names and contents, in turn. */
    async drop(...parts) {
      const contents = parts.filter((_, at) => at % 2).map((content) => Buffer.from(content));
      const files = contents.map(({ length }, at) => ({ name: parts[2 * at], bytes: length }));
      const upload = await page.request("upload", { files });
      for (const [file, content] of contents.entries())
        for (let at = 0; at < content.length; at += UPLOAD_PIECE_BYTES)
          await page.sendPiece(upload, file, content.subarray(at, at + UPLOAD_PIECE_BYTES));
      return page.request("upload-end", { upload });
    },
    async until(holds) {
      const signal = AbortSignal.timeout(HANG_MS);
      while (!page.view.controls || !holds(page.view))
        await once(lines, "line", { signal }).catch(() => {
          const shown = SUMMARY.map((region) => `${region}: ${page.text(region)}`).join("\n");
          throw new Error(`the page never showed what was awaited. It shows\n${shown}`);
        });
    },
    shows: (region, words) => page.until(() => page.text(region).match(words)),
    isReady: () => page.until(({ controls }) => controls.isFree && controls.isOff),
    async light(fields = {}) {
      await page.do("on", fields);
      await page.shows("state", "Lit");
    },
  };
  lines.on("line", (line) => {
    if (line.startsWith("data: ")) Object.assign(page.view, JSON.parse(line.slice(6)));
  });
  onTestFinished(page.close);
  return page;
}

/** The page's backend in this process. A simulated jig runs on its own clock, as fast as it can. */
export async function serve(flags = {}) {
  const backend = await createPageBackend(flags, false);
  const server = new PageServer(backend);
  const address = await server.listen(0);
  await backend.connection.open(flags.fault);
  onTestFinished(() => backend.close().finally(() => server.close()));
  const page = await openPage(address);
  await page.until(({ controls }) => controls.isFree);
  return { backend, address, page, jig: () => backend.connection.live.jig };
}
