/** Turns what the user does into commands. */
import type { Command } from "../commands.js";
import { listenToCapture } from "./capture.js";
import { listenToDrops } from "./drop.js";
import { button, element, form, input, part, select } from "./elements.js";
import { listenToPlan, takePowerUpOptions } from "./plan-form.js";
import { send, sendLatest, showRefusal } from "./send.js";
import { edited, showControls, view } from "./show.js";
import { listenToTabs } from "./tabs.js";
import { listenToSpans } from "./waveforms/viewers.js";

export function listenToUser(): void {
  listenToPower();
  listenToBacklight();
  listenToChoice();
  listenToPlan();
  listenToDrops();
  listenToCapture();
  listenToTabs();
  listenToSpans();
  onClick("read", { do: "read-edid" });
  button("see-edid").onclick = () => {
    element("edid-card", HTMLDetailsElement).open = true;
    part("edid-card").scrollIntoView({ block: "nearest" });
  };
  part("refusal").onclick = () => showRefusal("");
  select("fault").onchange = showControls;
  button("inject").onclick = () => {
    const fault = select("fault").value as Extract<Command, { do: "inject" }>["fault"];
    void send(view.controls?.injected ? { do: "remove-fault" } : { do: "inject", fault });
  };
}

function onClick(id: string, command: Command): void {
  button(id).onclick = () => void send(command);
}

/** A value that is refused springs back. */
function set(command: Command): void {
  void sendLatest(command).then(showControls);
}

function listenToPower(): void {
  button("on").onclick = () => void send({ do: "on", ...takePowerUpOptions() });
  onClick("off", { do: "off" });
  document.addEventListener("keydown", ({ key, repeat }) => {
    if (key === "Escape" && !repeat) void send({ do: "off" });
  });
  onClick("clear", { do: "clear-fault" });
}

function listenToBacklight(): void {
  const onNumber = (id: string, commandOf: (value: number) => Command): void => {
    const field = input(id);
    field.oninput = () => edited.add(field);
    field.onblur = () => edited.delete(field);
    field.onchange = () => {
      edited.delete(field);
      if (Number.isNaN(field.valueAsNumber)) showControls();
      else set(commandOf(field.valueAsNumber));
    };
  };
  onNumber("percent-number", (percent) => ({ do: "brightness", percent }));
  onNumber("hz", (hz) => ({ do: "frequency", hz: Math.round(hz) }));
  input("percent").oninput = () => {
    input("percent-number").value = input("percent").value;
    set({ do: "brightness", percent: input("percent").valueAsNumber });
  };
  input("dcr").onchange = () => set({ do: "dcr", on: input("dcr").checked });
}

function listenToChoice(): void {
  select("panel").onchange = () => set({ do: "choose", panel: Number(select("panel").value) });
  onClick("identify", { do: "identify" });
  const edid = (): number => view.controls?.unknownEdid ?? 0;
  button("serve-unknown").onclick = () => void send({ do: "serve-unknown", edid: edid() });
  onClick("forget-unknown", { do: "forget-unknown" });
  form("unknown-form").onsubmit = (event) => {
    event.preventDefault();
    const fields = new FormData(form("unknown-form"));
    const volts = (rail: string): { min: number; max: number } => ({
      min: Number(fields.get(`${rail}Min`)),
      max: Number(fields.get(`${rail}Max`)),
    });
    void send({ do: "profile-unknown", edid: edid(), vdd: volts("vdd"), vled: volts("vled") });
  };
}
