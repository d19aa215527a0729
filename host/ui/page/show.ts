/** Shows the view. Controls are changed in place, so that they keep the keyboard's focus. */
import { showCapture } from "./capture.js";
import { button, element, form, input, part, select } from "./elements.js";
import { keepingFocus } from "./focus.js";
import { unanswered } from "./send.js";
import type { Controls, Menus, Picture, View } from "./view.js";
import { showWaveforms } from "./waveforms/viewers.js";

const GAMMA = 2.2;

/** All that has been received. */
export const view: Partial<View> = {};
/** The fields in which the user has typed something that is not yet entered. */
export const edited = new Set<HTMLInputElement>();

export function show(news: Partial<View>): void {
  if (news.controls && view.controls) forgetWhatWasMeantFor(view.controls, news.controls);
  Object.assign(view, news);
  for (const [key, source] of Object.entries(news))
    if (key.startsWith("html:")) part(key.slice("html:".length)).innerHTML = source as string;
  if (news.menus) showMenus(news.menus);
  if (news.picture) showPicture(news.picture);
  if (news.menus ?? news.controls) showControls();
  if ("capture" in news || news.previews || news.menus) showCapture(view);
  if (news.waveforms) showWaveforms(news.waveforms);
  document.title = `${part("state").textContent} · panelbench`;
}

export function showControls(): void {
  const { controls, menus } = view;
  if (!controls || !menus) return;
  showValues(controls);
  keepingFocus(() => showWhatWorks(controls));
  const plan = menus.plans[select("plan").selectedIndex];
  part("plan-description").textContent = plan?.description ?? "";
  input("cycles").placeholder = String(plan?.cycles ?? "");
  const words = menus.faults[select("fault").selectedIndex]?.words;
  part("fault-description").textContent = controls.injected
    ? `In place until it is removed or cleared: ${words}.`
    : `As if ${words}. Most faults wait until the panel is lit.`;
}

/** What was given for one panel must not be taken for the next. */
function forgetWhatWasMeantFor(old: Controls, now: Controls): void {
  if (old.panel !== now.panel) input("unchecked").checked = false;
  if (old.unknownEdid !== now.unknownEdid) form("unknown-form").reset();
}

function showMenus({ panels, plans, faults }: Menus): void {
  const fill = (id: string, options: HTMLOptionElement[]): void => {
    const menu = select(id);
    const { value } = menu;
    menu.replaceChildren(...options);
    if (options.some((option) => option.value === value)) menu.value = value;
  };
  const none = Object.assign(new Option("Choose a panel", ""), { disabled: true, hidden: true });
  const panelOptions = (): HTMLOptionElement[] =>
    panels.map(({ key, words }) => new Option(words, String(key)));
  fill("panel", [none, ...panelOptions()]);
  fill("capture-panel", panelOptions());
  fill(
    "plan",
    plans.map(({ name }, at) => new Option(name, String(at))),
  );
  fill(
    "fault",
    faults.map(({ name }) => new Option(name)),
  );
  part("faults-card").hidden = faults.length === 0;
}

function showValues({ panel, percent, hz, hzRange, dcr, injected, progress }: Controls): void {
  const set = (id: string, value: number): void => {
    if (!edited.has(input(id))) input(id).value = String(value);
  };
  if (!unanswered.has("choose")) select("panel").value = String(panel ?? "");
  if (!unanswered.has("brightness"))
    for (const id of ["percent", "percent-number"]) set(id, percent);
  if (!unanswered.has("frequency")) set("hz", hz);
  if (!unanswered.has("dcr")) input("dcr").checked = dcr;
  [input("hz").min, input("hz").max] = [String(hzRange[0]), String(hzRange[1])];
  part("hz-range").textContent =
    panel === null ? "" : hzRange[1] === 0 ? "no PWM input" : `${hzRange.join(" to ")} Hz`;
  if (injected) select("fault").value = injected;
  element("progress", HTMLProgressElement).value = progress;
}

function showWhatWorks(controls: Controls): void {
  const { isFree, isOff, isRunning, isLatched, isReal, injected } = controls;
  const canSet = isFree && controls.panel !== null;
  const canDim = canSet && controls.hzRange[1] > 0;
  const canPower = canSet && !isLatched && controls.unknownEdid === null;
  const canChoose = isOff && !isRunning;
  const works = {
    on: canPower && isOff,
    panel: canChoose,
    identify: isFree && isOff && controls.hasIsolator,
    percent: canDim,
    "percent-number": canDim,
    hz: canDim,
    dcr: canSet && controls.hasDcr,
    clear: isFree && isOff,
    read: isFree && controls.hasCompanion,
    plan: !isRunning,
    run: canPower,
    fault: !injected,
    inject: !isRunning,
  };
  for (const [id, does] of Object.entries(works)) part(id).toggleAttribute("disabled", !does);
  button("inject").textContent = injected ? "Remove" : "Inject";
  button("read").hidden = isReal;
  button("dismiss").hidden = !controls.hasVerdict;
  part("progress-row").hidden = !isRunning;
  part("latched-banner").hidden = !isLatched;
  part("unknown-form").hidden = controls.unknownEdid === null;
}

function showPicture({ width, height, shows, light, words }: Picture): void {
  const screen = part("screen");
  screen.className = shows;
  screen.style.setProperty("--aspect", String(width / height));
  screen.style.setProperty("--lit", (light ** (1 / GAMMA)).toFixed(3));
  part("light").textContent = words;
}
