import { expect, test } from "vitest";
import { checkCapture } from "../../../host/analysis/capture/check-capture.js";
import { scratchFile } from "../../scratch.js";
import { ask, laneOf, serve, spanIn } from "./page-client.js";

test("a simulated jig's waveforms are its wires, a gap leads to its edges, and the dump can be checked", async () => {
  const { page, address, backend } = await serve();
  await page.shows("ddc", / 0 128 /);
  await page.do("brightness", { percent: 30 });
  await page.light();
  await page.shows("meters", /VLED on 11/);
  await page.do("off");
  await page.shows("verdicts", "Cycle 1: 18 passed");

  const all = await page.window("jig", "all");
  expect(all.lanes.map(({ name }) => name).join()).toBe(
    "VDD,VIDEO,VLED,PWM,LED_EN,DCR_EN,VDD current,VLED current,SOURCE_HPD,DDC_SCL,DDC_SDA",
  );
  const near = { fromNs: all.transfers[0].fromNs - 1e5, toNs: all.transfers.at(-1).toNs + 1e5 };
  expect((await page.window("jig", near)).transfers.map(({ words }) => words.slice(0, 44))).toEqual(
    [
      "Write 0x50 (EDID), 1 byte: 00",
      "Read 0x50 (EDID), 1 byte: 00",
      "Write 0x50 (EDID), 1 byte: 00",
      "Read 0x50 (EDID), 128 bytes: 00 FF FF FF FF ",
    ],
  );

  const [pwmNs, enableNs] = spanIn(page.view, "gaps", "PWM starts to LED_EN high");
  const gap = await page.window("jig", { fromNs: pwmNs - 1e5, toNs: enableNs + 1e5 }, [
    pwmNs - 1,
    enableNs,
  ]);
  const edgesOf = (name) => laneOf(gap, name).columns.map(({ edgeNs }) => edgeNs);
  const [riseNs, fallNs, nextNs] = edgesOf("PWM");
  expect([riseNs, edgesOf("LED_EN")]).toEqual([pwmNs, [enableNs]]);
  expect((fallNs - riseNs) / (nextNs - riseNs)).toBeCloseTo(0.335, 3);
  expect(laneOf(gap, "VDD current").atCursors[0]).toBeCloseTo(0.17, 2);

  const { fromNs, toNs } = await page.window("jig", "cycle");
  const dump = await ask(address, `/jig.vcd?fromNs=${fromNs}&toNs=${toNs}`);
  const record = await checkCapture(
    scratchFile(dump.text, "waveforms.vcd"),
    backend.connection.choice,
  );
  const measured = record.checks.find(({ name }) => name === "PWM starts to LED_EN high").measured;
  expect([record.outcome, measured.min]).toEqual(["pass", (enableNs - pwmNs) / 1e6]);
});

test("a plan's verdict leads to the short in the waveforms, and goes with its jig", async () => {
  const { page } = await serve();
  await page.do("inject", { fault: "vled-short" });
  await page.do("run", { plan: 0 });
  await page.shows("verdict", "Show it in the waveforms");
  const [atNs] = spanIn(page.view, "verdict", "Show it");
  const { atCursors } = laneOf(await page.window("jig", "cycle", [atNs - 5e6, atNs + 1e5]), "VLED");
  expect(atCursors.map(Math.round)).toEqual([12, 0]);

  const before = page.view.waveforms.jig;
  await page.until(({ controls }) => controls.isFree);
  await page.do("remove-fault");
  await page.until(({ waveforms }) => waveforms.jig && waveforms.jig !== before);
  expect(page.text("verdict")).toMatch(/^FAIL(?!.*Show it)/);
});

test("a window or a dump that makes no sense is refused", async () => {
  const { page, address } = await serve({ companion: false });
  await expect(page.window("jig", { fromNs: 5, toNs: 5 })).rejects.toThrow("span");
  await expect(
    page.request("window", { of: "jig", span: "all", columns: 1e6, cursorsNs: [] }),
  ).rejects.toThrow("columns");
  await expect(page.window("capture", "all")).rejects.toThrow("no longer open");
  expect((await ask(address, "/jig.vcd?fromNs=x")).status).toBe(400);
});
