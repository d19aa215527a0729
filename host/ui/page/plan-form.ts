/** Starts plans, by the Run button or by a barcode reader, which types a serial and Enter. */
import { button, form, input, part, select } from "./elements.js";
import { send, showRefusal } from "./send.js";
import { showControls, view } from "./show.js";

/** The override is for one power-up, as on the command line. */
export function takePowering(): { panel: number; allowUnchecked: boolean } {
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
  // The browser submits nothing while Run is disabled, and a scan must never go unanswered.
  input("serial").onkeydown = (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    if (!event.repeat && form("plan-form").reportValidity()) void startPlan();
  };
  document.addEventListener("keydown", sendTypingToSerial);
}

async function startPlan(): Promise<void> {
  const field = input("serial");
  const [serial, cycles] = [field.value.trim(), input("cycles").valueAsNumber];
  const labels = { ...(serial ? { serial } : {}), ...(cycles ? { cycles } : {}) };
  // The next scan replaces this one, whether or not it is taken.
  if (document.activeElement === field) field.select();
  if (view.controls?.isRunning)
    return showRefusal(
      `${serial || "The plan"} was not started, because a plan is running. Scan it again afterwards.`,
    );
  const isTaken = await send({
    do: "run",
    plan: select("plan").selectedIndex,
    ...labels,
    ...takePowering(),
  });
  if (isTaken && field.value.trim() === serial) field.value = "";
}

/** A reader types wherever the focus is. In a menu it would choose another panel, and on a button its Enter would press that. */
function sendTypingToSerial({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): void {
  const takesText = (target as Element).matches("#fault, input:not([type=checkbox], [type=range])");
  if (takesText || ctrlKey || metaKey || altKey || part("jig-view").hidden) return;
  if (!/^[\p{L}\p{N}]$/u.test(key)) return;
  input("serial").focus({ preventScroll: true });
  input("serial").select();
}
