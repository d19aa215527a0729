/** The controls of a dropped capture: its panel, and the wire of each channel. */
import type { PageRequest } from "../requests.js";
import { button, part, select } from "./elements.js";
import { ask, showError, showRefusal } from "./send.js";
import type { CaptureControls, View } from "./view.js";

type Role = Extract<PageRequest, { ask: "capture-role" }>["role"];

/** The key of the capture whose channels are listed. */
let capture = 0;
/** The choices go in order, so that Check comes after them all. */
let asked = Promise.resolve();

function askInTurn(request: PageRequest): void {
  showRefusal("");
  asked = asked.then(() => ask<undefined>(request)).catch(showError);
}

export function listenToCapture(): void {
  select("capture-panel").onchange = () =>
    askInTurn({ ask: "capture-panel", capture, panel: Number(select("capture-panel").value) });
  button("capture-check").onclick = () => askInTurn({ ask: "capture-check", capture });
  button("capture-close").onclick = () => askInTurn({ ask: "capture-close", capture });
}

/** The rows are made once for each capture, so that their menus keep the keyboard's focus. */
export function showCapture({ capture: controls, previews = [] }: Partial<View>): void {
  part("capture-choices").hidden = !controls;
  part("capture-help").hidden = Boolean(controls);
  if (!controls) return;
  const list = part("capture-channels");
  if (controls.key !== capture)
    list.replaceChildren(...controls.channels.map((channel) => channelRow(channel, controls)));
  capture = controls.key;
  select("capture-panel").value = String(controls.panel);
  button("capture-check").classList.toggle("busy", !controls.canCheck);
  controls.channels.forEach(({ role }, at) => {
    const row = list.children[at] as HTMLElement;
    (row.querySelector("select") as HTMLSelectElement).value = role;
    (row.querySelector(".preview") as HTMLElement).innerHTML = previews[at] ?? "";
    row.classList.toggle("unused", role === "unused");
  });
}

function channelRow(
  { place, name }: CaptureControls["channels"][number],
  { roles }: CaptureControls,
): HTMLElement {
  const menu = document.createElement("select");
  menu.append(...roles.map(({ role, words }) => new Option(words, role)));
  menu.ariaLabel = `Wire of ${name}`;
  menu.onchange = () =>
    askInTurn({ ask: "capture-role", capture, place, role: menu.value as Role });
  const row = document.createElement("li");
  row.append(
    Object.assign(document.createElement("b"), { textContent: name }),
    menu,
    Object.assign(document.createElement("div"), { className: "preview" }),
  );
  return row;
}
