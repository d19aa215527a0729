import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readRecord } from "../../cli.js";
import { scratchFolder } from "../../scratch.js";
import { ask, serve } from "./page-client.js";

const planOf = (page, name) => page.view.menus.plans.findIndex((plan) => plan.name === name);
const recordOf = async (address, number) =>
  JSON.parse((await ask(address, `/runs/${number}/report.json`)).text);

test("a plan starts from a lit panel, and its reports are served and written", async () => {
  const out = join(scratchFolder(), "results");
  const { page, address } = await serve({ out, station: "bench 2" });
  await page.do("brightness", { percent: 60 });
  await page.light();
  await page.do("run", { plan: planOf(page, "incoming"), serial: "<i>7</i>" });
  await page.shows("verdict", /^TESTING <i>7<\/i>/);
  await expect(page.do("brightness", { percent: 5 })).rejects.toThrow("A plan is running");
  await page.shows("runs", /^PASS incoming · B101EW05-V3 · <i>7<\/i> Written to /);
  expect(page.view["html:runs"]).not.toContain("<i>");
  const record = await recordOf(address, 1);
  expect(record).toMatchObject({
    evidence: "simulated-wires",
    serial: "<i>7</i>",
    station: "bench 2",
  });
  expect(readRecord(join(out, readdirSync(out)[0]))).toEqual(record);
  expect((await ask(address, "/runs/1/report.html")).text).toContain("<title>PASS · B101EW05-V3");
  expect((await ask(address, "/runs/1/junit.xml")).text).toContain("<testsuite");
  await page.shows("ddc", / 0 128 /);
  await page.isReady();
  expect(page.view.controls).toMatchObject({ percent: 60, hz: 1000, dcr: false, hasVerdict: true });
  expect(page.text("verdict")).toMatch(/^PASS <i>7<\/i> B101EW05-V3, incoming: \d+ passed/);
  await page.light();
  expect(page.text("verdict")).toBe("");
});

test("off stops a plan, which is then no pass", async () => {
  const { page, address, jig } = await serve({ companion: false });
  await page.do("run", { plan: 0, cycles: 100_000 });
  await page.shows("running", /Running smoke, [1-9]\d* of 100000 cycles done/);
  await page.do("off");
  await page.shows("runs", /^ABORTED/);
  expect([(await recordOf(address, 1)).outcome, jig().wires.live()]).toEqual(["aborted", []]);
});

test("an injected fault fails the plan, and its latch refuses the next", async () => {
  const { page } = await serve();
  await page.do("inject", { fault: "led-open" });
  await page.do("run", { plan: planOf(page, "incoming") });
  await page.shows("runs", /^FAIL .*drew no power.*led-open/);
  await page.shows("latched", "drew no power");
  await page.isReady();
  await expect(page.do("run", { plan: 0 })).rejects.toThrow("until the fault is cleared");
});

test("another serial starts the next unit after a panel's own fault, but not after the bench's", async () => {
  const { page } = await serve();
  await page.do("inject", { fault: "vled-short" });
  await page.do("run", { plan: 0, serial: "A1" });
  await page.shows("verdict", /^FAIL A1 VLED short circuit .*to protect the panel/);
  await page.until(({ controls }) => controls.isLatched && controls.isFree);
  for (const labels of [{}, { serial: "A1" }])
    await expect(page.do("run", { plan: 0, ...labels })).rejects.toThrow(
      "until the fault is cleared",
    );
  await page.do("run", { plan: 0, serial: "A2" });
  await page.shows("verdict", /^PASS A2/);

  await page.until(({ controls }) => !controls.isLatched && controls.isFree);
  await page.do("inject", { fault: "vdd-overvolt" });
  await page.do("run", { plan: 0, serial: "A3" });
  await page.shows("verdict", /^NOT JUDGED A3 Wrong VDD supply .*never powered/);
  await page.until(({ controls }) => controls.isLatched && controls.isFree);
  await expect(page.do("run", { plan: 0, serial: "A4" })).rejects.toThrow(
    "until the fault is cleared",
  );
  await page.until(() => page.text("verdict") === "");
  expect(page.text("runs")).toMatch(/^NOT JUDGED (?!.*--clear-fault)/);
});

test("the user's plan comes first, and one that does not suit the panel touches nothing", async () => {
  const path = join(scratchFolder(), "fast.yaml");
  writeFileSync(path, "formatVersion: 1\nsteps: [{ power: on }, { frequencyHz: 5000 }]\n");
  const { page, jig } = await serve({ plan: [path], panel: "B101EW05-V7", companion: false });
  expect(page.view.menus.plans.map(({ name }) => name)).toEqual([
    "fast",
    "smoke",
    "cycle",
    "incoming",
    "margin",
  ]);
  const before = jig();
  await expect(page.do("run", { plan: 0 })).rejects.toThrow(/fast.*5000/);
  expect(jig()).toBe(before);
});

test("a folder that cannot be written is refused at the start", async () => {
  await expect(serve({ out: "package.json/results" })).rejects.toThrow("cannot be written");
});
