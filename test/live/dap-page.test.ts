/** The debug adapter without a plan, where the jig keeps real time behind the live page. */
import { expect, test } from "vitest";
import { EACH_STEP, launch } from "../host/editor/dap/adapter.js";

const lampsOn = (page) =>
  [...page.view["html:lamps"].matchAll(/"on">(\w+)/g)].map(([, name]) => name);

test("at a breakpoint the page says so, and shows the lines as they stand", async () => {
  const editor = await launch({ root: "." }, ...EACH_STEP);
  const page = await editor.page();
  const poweredOn = page.do("on");
  await (await editor.stop()).go();
  const stop = await editor.stop();
  await page.until(() => page.text("state") === "Paused" && lampsOn(page).length === 2);
  expect(lampsOn(page)).toEqual(["VDD", "VIDEO"]);
  expect(page.text("meters")).toContain("VDD not known");
  expect(await page.send({ do: "brightness", percent: 50 })).toMatch(/paused; continue it/);

  await editor.breakAt(EACH_STEP[0]);
  await stop.go();
  await poweredOn;
  await page.shows("state", "Lit");
  expect(page.text("latched") + page.text("notice")).toBe("");
  await editor.ask("disconnect");
  expect(await editor.ended).toBe(0);
  expect(editor.console).toMatch(/VDD off\n/);
});

test("breakpoints survive a change of panel, and a restart", async () => {
  const editor = await launch({ root: "." }, ...EACH_STEP);
  let page = await editor.page();
  const idAtFirstStep = async () => {
    void page.do("on").catch(() => {});
    const { read, stackFrames } = await editor.stop();
    return read("profile.id", stackFrames[1]);
  };
  const { key } = page.view.menus.panels.find(({ words }) => words === "B131HW02-V0");
  await page.do("choose", { panel: key });
  await page.until(({ controls }) => controls.panel === key && controls.isFree);
  expect(await idAtFirstStep()).toBe('"B131HW02-V0"');

  await editor.ask("restart");
  page = await editor.page();
  expect(await idAtFirstStep()).toBe('"B101EW05-V3"');
});

test("two run at once, and one goes on while the other is stopped", async () => {
  const editors = await Promise.all([launch({ root: "." }, ...EACH_STEP), launch({ root: "." })]);
  const [stopped, running] = await Promise.all(editors.map((editor) => editor.page()));
  void stopped.do("on").catch(() => {});
  await stopped.shows("state", "Paused");
  await running.light();
  expect(stopped.text("state")).toBe("Paused");
});
