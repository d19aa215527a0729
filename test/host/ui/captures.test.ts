import { readdirSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { parseChannelMap } from "../../../host/analysis/capture/channels/channel-map.js";
import { checkCapture } from "../../../host/analysis/capture/check-capture.js";
import { listChannels } from "../../../host/ui/capture/channel-list.js";
import { PreviewSink } from "../../../host/ui/capture/preview.js";
import { scratchFile, scratchFolder } from "../../scratch.js";
import { ask, laneOf, serve, spanIn } from "./page-client.js";
import { PROBES, scopeCsv } from "./scope-files.js";

const bare = { companion: false };
const { VDD, VIDEO, lateVideo, current } = PROBES;
const rolesOf = (page) =>
  page.view.capture.channels.map(({ name, role }) => `${name}=${role}`).join();
const isLoaded = (page) => page.until(({ waveforms }) => waveforms.capture);

test("a capture with the wires' names is judged at once, even during a plan, and a failure leads to its edges", async () => {
  const { page, address } = await serve(bare);
  await page.do("run", { plan: 0, cycles: 100_000 });
  expect(await page.drop("<b>.csv", scopeCsv({ VDD, VIDEO: lateVideo }))).toBe("capture");
  await isLoaded(page);
  await page.do("off");
  expect([page.text("capture-files"), rolesOf(page)]).toEqual([
    "<b>.csv 29 kB",
    "VDD=VDD,VIDEO=VIDEO",
  ]);
  expect(page.text("capture-verdict")).toMatch(/^FAIL T2 too long B101EW05-V3, <b>.csv:/);
  const [fromNs, toNs] = spanIn(page.view, "capture-verdict", "Show it");
  expect([fromNs / 1e6, toNs / 1e6]).toEqual([expect.closeTo(2.7, 1), expect.closeTo(82.7, 0.5)]);
  const window = await page.window("capture", "all", [fromNs + 5e4, 82.7e6]);
  expect([
    window.whole,
    laneOf(window, "VDD").atCursors,
    laneOf(window, "VIDEO").atCursors,
  ]).toEqual([{ fromNs: -20e6, toNs: 129.9e6 }, [2.97, 3.3], [0, 3.3]]);
  expect((await ask(address, "/capture/report.html")).text).toContain("<title>FAIL");
  expect((await ask(address, "/capture.vcd")).text).toContain("#102700000\nr3.3 b\n");
});

test("one file for each channel is matched by hand, and judged as the command line judges it", async () => {
  const { page, address, backend } = await serve(bare);
  const files = [VDD, VIDEO, current].map((probe, at) => [
    `C${at + 1}Trace00000.csv`,
    scopeCsv({ Ampl: probe }),
  ]);
  await page.drop(...files.flat());
  await page.shows(
    "capture-problem",
    /^C1Trace00000.csv, C2Trace00000.csv, C3Trace00000.csv: no channel is known as a wire.*Choose the wire of each channel/,
  );
  expect(page.view.previews.map((html) => /<polygon.*<small>(.*)</.exec(html)[1])).toEqual([
    "0 to 3.3",
    "0 to 3.3",
    "0.1 to 0.8",
  ]);

  for (const [place, role] of [
    [1, "VDD"],
    [0, "VDD"],
    [2, "shown"],
  ])
    await page.request("capture-role", { place, role });
  await page.until(() => rolesOf(page) === "C1=VDD,C2=unused,C3=shown");
  await page.request("capture-role", { place: 1, role: "VIDEO" });
  await page.request("capture-check");
  await isLoaded(page);
  expect((await page.window("capture", "all")).lanes.map(({ name }) => name)).toEqual([
    "VDD",
    "VIDEO",
    "C3",
  ]);
  const record = JSON.parse((await ask(address, "/capture/report.json")).text);
  const map = parseChannelMap(/--map "(.*)"/.exec(page.text("capture-result"))[1]);
  const paths = files.map(([name, content]) => scratchFile(content, name));
  const own = await checkCapture(paths, { profile: backend.connection.choice.profile, map });
  expect({ ...record, startedAt: "" }).toEqual(
    JSON.parse(JSON.stringify({ ...own, startedAt: "" })),
  );
  expect(record.outcome).toBe("pass");

  await page.request("capture-panel", { panel: 2 });
  await page.shows("capture-step", "Press Check");
  expect([
    page.text("capture-verdict"),
    page.view.waveforms.capture,
    page.view.controls.panel,
  ]).toEqual(["", null, 0]);
  expect((await ask(address, "/capture/report.json")).status).toBe(404);
});

test("what the command line refuses is refused by the same cause, the open capture stays, and no file is left", async () => {
  const folder = scratchFolder();
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, folder);
  const { page } = await serve(bare);
  const good = scopeCsv({ VDD, VIDEO });
  await page.drop("../../good.csv", good);
  await isLoaded(page);
  const announce = (count, bytes) =>
    page.request("upload", { files: Array(count).fill({ name: "a.vcd", bytes }) });
  await expect(announce(1, 4e9 + 1)).rejects.toThrow("a.vcd: is larger than the limit of 4 GB");
  await expect(announce(33, 1)).rejects.toThrow("33 files are more than the limit of 32");
  const upload = await announce(1, 2);
  await expect(page.sendPiece(upload, 0, "a", "text/plain")).rejects.toThrow("must be sent as");
  await expect(page.sendPiece(upload, 0, "abc")).rejects.toThrow("than was announced");
  await expect(page.request("upload-end", { upload: await announce(1, 2) })).rejects.toThrow(
    "did not arrive whole",
  );
  await expect(page.drop("a.gz", Buffer.of(0x1f, 0x8b, 8))).rejects.toThrow(
    /^a.gz: is compressed with gzip.*no EDID or profile either/,
  );
  await expect(page.drop("a.csv", good, "b.csv", good)).rejects.toThrow(
    /^b.csv: is the same as a.csv/,
  );
  expect([page.text("capture-verdict"), readdirSync(folder).length]).toEqual([
    expect.stringMatching(/^PASS/),
    1,
  ]);
  await page.request("capture-close");
  expect(readdirSync(folder)).toEqual([]);
});

test("of thousands of channels, those with a wire's name are among the listed", () => {
  const channels = Array.from({ length: 5000 }, (_, at) => ({
    name: at < 2 ? "twin" : `net${at}`,
  }));
  const { listed, unlisted } = listChannels([
    ...channels,
    { name: "LCD_VDD" },
    { name: "DDC_SCL" },
  ]);
  expect([listed.length, unlisted]).toEqual([48, 4954]);
  expect(
    [...listed.slice(1, 3), ...listed.slice(-2)].map(({ mapName, role }) => `${mapName} ${role}`),
  ).toEqual(["#2 unused", "net2 unused", "LCD_VDD VDD", "DDC_SCL unused"]);
});

test("a preview keeps a glitch of one sample, and holds a level across a silence", () => {
  const sink = new PreviewSink(1);
  for (const [timeNs, value] of [
    [-5e8, 0],
    [0, 1],
    [1, 0],
    [3e8, 2],
    [5e8, 2],
  ]) {
    sink.tick(timeNs);
    sink.value(0, value);
  }
  const [preview] = sink.result();
  const shareOf = (max) => preview.findIndex((range) => range[1] === max) / preview.length;
  expect([shareOf(1), shareOf(2), preview.at(-1)]).toEqual([
    expect.closeTo(0.5, 1),
    expect.closeTo(0.8, 1),
    [2, 2],
  ]);
  expect(preview.filter(([, max]) => max === 1)).toEqual([[0, 1]]);
});
