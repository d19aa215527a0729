/** Starts plans, by the Run button or by a barcode reader, which types a serial and Enter. */
import { button, form, input, part, select } from "./elements.js";
import { send, showRefusal } from "./send.js";
import { showControls } from "./show.js";

/** The override is for one power-up, as on the command line. */
export function takePowerUpOptions(): { panel: number; allowUnchecked: boolean } {
  const allowUnchecked = input("unchecked").checked;
  input("unchecked").checked = false;
  return { panel: Number(select("panel").value), allowUnchecked };
}

export function listenToPlan(): void {
  select("plan").onchange = showControls;
  button("stop").onclick = () => void send({ do: "off" });
  button("dismiss").onclick = () => void send({ do: "dismiss-verdict" });
  form("plan-form").onsubmit = (event) => {
    event.preventDefault();
    void startPlan();
  };
  // Not by the browser, which submits from any field, and from none while Run is disabled.
  form("plan-form").onkeydown = (event) => {
    if (event.key !== "Enter" || event.isComposing || !(event.target instanceof HTMLInputElement))
      return;
    event.preventDefault();
    if (event.target !== input("serial")) input("serial").focus();
    else if (input("serial").value.trim() && form("plan-form").reportValidity()) void startPlan();
  };
  document.addEventListener("keydown", sendTypingToSerial);
}

async function startPlan(): Promise<void> {
  const [serial, cycles] = [input("serial").value.trim(), input("cycles").valueAsNumber];
  const labels = { ...(serial ? { serial } : {}), ...(cycles ? { cycles } : {}) };
  // Even if it is refused, or the next scan would be added to it.
  input("serial").value = "";
  const isTaken = await send({
    do: "run",
    plan: select("plan").selectedIndex,
    ...labels,
    ...takePowerUpOptions(),
  });
  if (!isTaken && serial) showRefusal(`${serial} was not tested. ${part("refusal").textContent}`);
}

/** A reader types wherever the focus is. In a menu it would choose another panel, and on a button its Enter would press that. */
function sendTypingToSerial(event: KeyboardEvent): void {
  const { key, ctrlKey, metaKey, altKey, defaultPrevented } = event;
  const target = event.target as Element;
  if (ctrlKey || metaKey || altKey || defaultPrevented || part("jig-view").hidden) return;
  if (!/^\S$/u.test(key) || target.matches("#fault, #serial")) return;
  if (target.matches("input[type=number]") && /[\d.,+-]/.test(key)) return;
  input("serial").value = "";
  input("serial").focus({ preventScroll: true });
}
