/** All that can be fetched: the page's own files, profiles, and the reports of runs. */
import { readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { packagePath } from "../../core/package-files.js";
import type { AnyRecord } from "../record/any-record.js";
import { htmlOf } from "../report/html.js";
import { junitOf } from "../report/junit.js";
import { VERDICT_STYLE } from "../report/style.js";
import type { PageBackend } from "./page-backend.js";

export interface Document {
  type: string;
  body: string;
  /** Instead of the page's own policy. */
  policy?: string;
}

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
};

const REPORTS: Record<string, (record: AnyRecord) => Document> = {
  "report.html": (record) => ({
    type: "text/html",
    body: htmlOf(record),
    policy: "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
  }),
  "report.json": jsonDocument,
  "junit.xml": (record) => ({ type: "application/xml", body: junitOf(record) }),
};

/** Read once, so that no request names a file. */
export function pageFiles(): Map<string, Document> {
  const folder = ["dist", "host", "ui", "page"];
  const files = new Map([["/verdicts.css", { type: "text/css", body: VERDICT_STYLE }]]);
  for (const name of readdirSync(packagePath(...folder))) {
    const type = TYPES[extname(name)];
    if (!type) continue;
    const body = readFileSync(packagePath(...folder, name), "utf8");
    files.set(name === "index.html" ? "/" : `/${name}`, { type, body });
  }
  return files;
}

export function backendDocument(
  { catalog, runs, files }: PageBackend,
  path: string,
): Document | undefined {
  const [, key] = /^\/profiles\/(\d+)$/.exec(path) ?? [];
  const profile = catalog.entries.find((entry) => String(entry.key) === key)?.profile;
  if (profile) return jsonDocument({ ...profile, $schema: undefined });
  const [, number, name = ""] = /^\/(?:runs\/(\d+)|capture)\/(\w+\.\w+)$/.exec(path) ?? [];
  const { record } =
    (number === undefined
      ? files.open?.capture.result
      : runs.ended.find((one) => String(one.number) === number)) ?? {};
  return record && REPORTS[name]?.(record);
}

function jsonDocument(value: unknown): Document {
  return { type: "application/json", body: `${JSON.stringify(value, null, 2)}\n` };
}
