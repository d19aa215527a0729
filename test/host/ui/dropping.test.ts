import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checksumFor, hexRows } from "../../../core/edid/blocks.js";
import { findProfile } from "../../../core/profile/library.js";
import { edidOf, parseProfile } from "../../../core/profile/parse.js";
import { fixtureEdid, summed } from "../../made-up-edids.js";
import { BUILT_IN } from "../../profiles.js";
import { ask, serve } from "./page-client.js";

const B116 = findProfile("B116XW02-V0");
const V3_TEXT = readFileSync("panels/B101EW05-V3.json", "utf8");

function changed(offset, value) {
  const edid = edidOf(B116).with(offset, value);
  return edid.with(127, checksumFor(edid));
}
const OTHER_WEEK = changed(16, 33);
const OTHER_PRODUCT = changed(10, 0x99);

async function served(page, jig) {
  await page.until(() => page.view.controls.isFree && / 128 /.test(page.text("ddc")));
  return (await jig().readEdid(100)).bytes;
}

test("a known panel's EDID chooses its profile, and is what the source is shown", async () => {
  const { page, jig } = await serve();
  await page.drop(
    "<b>unit</b>.txt",
    Buffer.from(`\ufeff${hexRows(OTHER_WEEK).join("\r\n")}`, "utf16le"),
  );
  await page.shows("choice", /B116XW02 V0.*from <b>unit<\/b>.txt/);
  expect(page.view["html:choice"]).not.toContain("<b>unit");
  expect(await served(page, jig)).toEqual(OTHER_WEEK);
});

test("an unknown EDID powers nothing until the user has said what it is for", async () => {
  const { page, jig, address } = await serve();
  await page.drop("new.bin", OTHER_PRODUCT);
  await page.shows("unknown", /^AUO 2099 .*, from new.bin/);
  await expect(page.do("on")).rejects.toThrow("new.bin is of another panel");
  await page.do("serve-unknown");
  await page.shows("choice", /B101EW05 V3.*The source is served AUO 2099/);
  expect(await served(page, jig)).toEqual(OTHER_PRODUCT);

  await page.drop("new.bin", OTHER_PRODUCT);
  await page.until(({ controls }) => controls.unknownEdid === 2);
  await expect(page.do("serve-unknown", { edid: 1 })).rejects.toThrow("no longer the one");
  const vled = { min: 7, max: 20 };
  await expect(page.do("profile-unknown", { vdd: { min: 3.6, max: 3 }, vled })).rejects.toThrow(
    "must not decrease",
  );
  await page.do("profile-unknown", { vdd: { min: 3, max: 3.6 }, vled });
  await page.shows("choice", /VLED 7 to 20 V Its gaps are generic/);
  await page.isReady();
  await page.light();
  const saved = await ask(address, `/profiles/${page.view.controls.panel}`);
  expect(edidOf(parseProfile(JSON.parse(saved.text)))).toEqual(OTHER_PRODUCT);
});

test("Identify chooses the attached panel, which the checks before power then accept", async () => {
  const { page } = await serve({ attach: "B140RW01-V1", companion: false });
  await page.do("on");
  await page.shows("latched", /not the profile's.*found AUO .*B140RW01/);
  await page.do("identify");
  await page.shows("choice", "B140RW01 V1");
  await page.isReady();
  await page.light();
  expect(page.text("latched")).toBe("");
});

test("a dropped profile stands beside the built-in one of its id, and replaces its earlier self", async () => {
  const { page } = await serve({ companion: false });
  for (const max of [15, 14]) {
    await page.drop(
      "mine.json",
      `// mine\n${V3_TEXT.replace('"typ": 12, "max": 21', `"max": ${max}`)}`,
    );
    await page.shows("choice", `VLED 5.5 to ${max} V`);
  }
  expect(page.view.menus.panels.filter(({ words }) => words.includes("V3"))).toEqual([
    { key: 0, words: "B101EW05-V3" },
    { key: BUILT_IN.length + 1, words: "B101EW05-V3 (own)" },
  ]);
  await expect(page.do("choose", { panel: BUILT_IN.length })).rejects.toThrow("no longer on offer");
});

test.each([
  ["empty.txt", "", /^empty.txt: .*(empty|no EDID)/],
  ["report.json", '{"formatVersion": 1, "panelbenchVersion": "0.1.0"}', /is the record of a run/],
  ["bad.bin", edidOf(B116).with(20, 1), /^bad.bin: .*checksum/],
  ["cut.json", V3_TEXT.slice(0, -40), /^cut.json: line \d+, column \d+ is not JSON/],
  ["big.json", V3_TEXT.padEnd(300_000), /^big.json: is larger than the limit of 256 KB/],
  [
    "path.json",
    JSON.stringify({ ...B116, edid: "package.json" }),
    /^path.json: edid: names a file/,
  ],
])("%s is refused by its cause, and the choice stays", async (name, content, cause) => {
  const { page, backend } = await serve({ companion: false });
  await expect(page.drop(name, content)).rejects.toThrow(cause);
  expect([backend.connection.choice.key, backend.unknownEdid]).toEqual([0, undefined]);
});

test("a dropped base block gives a draft that warns of a CCFL, and whose passes are marked as generic", async () => {
  const { page } = await serve({ companion: false });
  const old = summed(Object.assign(fixtureEdid("oem-part-number"), { 17: 2006 - 1990, 126: 1 }));
  await page.drop("base.bin", old);
  await page.shows("unknown", /^EXA 1070/);
  await page.do("profile-unknown", { vdd: { min: 3, max: 3.6 }, vled: { min: 7, max: 20 } });
  await page.shows("choice", /EXA B160QAN.*Warning: the EDID is dated 2006.*CCFL/);
  await page.isReady();
  await page.do("run", { plan: page.view.menus.plans.findIndex(({ name }) => name === "smoke") });
  await page.shows("runs", /PASS on generic gaps smoke.*not a pass by the panel's datasheet/);
  await page.shows("verdicts", /Cycle \d+, on generic gaps: /);
});
