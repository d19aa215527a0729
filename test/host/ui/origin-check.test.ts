import { expect, test } from "vitest";
import { MOST_PAGES } from "../../../host/ui/event-stream.js";
import { createPageBackend } from "../../../host/ui/create-page-backend.js";
import { PageServer } from "../../../host/ui/server.js";
import { ask, openPage, serve } from "./page-client.js";

const JSON_TYPE = { "Content-Type": "application/json" };
const ON = JSON.stringify({ do: "on", panel: 0 });
const bare = { companion: false };

test("it listens on loopback, and only its own names and origin can switch the panel or read", async () => {
  const { address, page, backend } = await serve(bare);
  const { hostname, port, origin } = new URL(address);
  expect(hostname).toBe("127.0.0.1");
  const foreign = [
    { Host: `bench.example:${port}` },
    { Host: `127.0.0.1.bench.example:${port}` },
    { Host: `bench.example:${port}`, Origin: `http://bench.example:${port}` },
    { Host: "127.0.0.1" },
    { Host: `localhost:${port}0` },
    { Origin: "https://bench.example" },
    { Origin: "null" },
    { Origin: `http://127.0.0.1:${Number(port) + 1}` },
    { Origin: `https://127.0.0.1:${port}` },
    { "Sec-Fetch-Site": "cross-site" },
    { "Sec-Fetch-Site": "same-site" },
  ];
  for (const headers of foreign) {
    const post = { method: "POST", headers: { ...JSON_TYPE, ...headers }, body: ON };
    const answers = [await ask(address, "/commands", post)];
    for (const path of ["/", "/events", "/profiles/0"])
      answers.push(await ask(address, path, { headers }));
    expect([headers, answers.map(({ status }) => status)]).toEqual([headers, [403, 403, 403, 403]]);
  }
  for (const type of ["text/plain", "application/x-www-form-urlencoded", "application/jsonx"]) {
    const post = { method: "POST", headers: { "Content-Type": type }, body: ON };
    expect((await ask(address, "/commands", post)).status).toBe(403);
  }
  expect(backend.connection.manual.holdsPower).toBe(false);

  const own = { ...JSON_TYPE, Origin: origin, "Sec-Fetch-Site": "same-origin" };
  expect((await ask(address, "/", { headers: { Host: `localhost:${port}` } })).status).toBe(200);
  expect((await ask(address, "/commands", { method: "POST", headers: own, body: ON })).status).toBe(
    204,
  );
  await page.shows("state", "Lit");
});

test("a link from elsewhere opens the page, but no frame may hold it", async () => {
  const { address } = await serve(bare);
  const from = (destination) => ({
    headers: { "Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": destination },
  });
  const linked = await ask(address, "/", from("document"));
  expect([linked.status, linked.headers["content-security-policy"]]).toEqual([
    200,
    expect.stringContaining("frame-ancestors 'none'"),
  ]);
  expect((await ask(address, "/", from("iframe"))).status).toBe(403);
  expect((await ask(address, "/events", from("document"))).status).toBe(403);
});

test("it serves the page's files and nothing else", async () => {
  const { address } = await serve(bare);
  const paths = [
    "/package.json",
    "/..%2f..%2fpackage.json",
    "/main.d.ts",
    "/commands",
    "/profiles/9",
    "/runs/1/report.html",
  ];
  for (const path of paths) expect([path, (await ask(address, path)).status]).toEqual([path, 404]);
  expect((await ask(address, "/main.js")).headers["content-type"]).toContain("text/javascript");
});

test("a command that is malformed or too large is refused by its cause", async () => {
  const { address, page } = await serve(bare);
  const post = (body, more = {}) =>
    ask(address, "/commands", { method: "POST", headers: { ...JSON_TYPE, ...more }, body });
  expect(await post("{")).toMatchObject({ status: 400, text: "The command is not JSON\n" });
  expect((await post("", { "Content-Length": 1e9 })).text).toContain("limited to 2048 KB");
  expect(await page.send({ do: "explode" })).toMatch(/^do: /);
  expect(await page.send({ do: "on" })).toBe("panel: is missing");
  expect(await page.send({ do: "run", panel: 0, plan: 99 })).toBe("That plan is not on offer");
  expect(await page.send({ do: "brightness", percent: -1 })).toContain(
    "outside the range of 0 to 100 %",
  );
});

test("one page too many is refused, so that a browser keeps a connection for switching off", async () => {
  const { address } = await serve(bare);
  const statuses = [];
  for (let count = 0; count < MOST_PAGES; count++) statuses.push((await openPage(address)).status);
  expect(statuses).toEqual([200, 200, 200, 503]);
});

test("a port that is taken is named", async () => {
  const port = Number(new URL((await serve(bare)).address).port);
  await expect(new PageServer(await createPageBackend({})).listen(port)).rejects.toThrow(
    `cannot listen on port ${port}: another program is using it`,
  );
});
