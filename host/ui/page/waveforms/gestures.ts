/** Turns the mouse, touches and keys on a plot into zoom, pan and cursors. All places are in pixels. */

export interface Navigation {
  /** A factor below 1 zooms in. What is at `x` stays there. */
  zoom(factor: number, x: number): void;
  pan(byX: number): void;
  /** The index of the cursor that is within reach of `x`, if any is. */
  cursorAt(x: number): number | undefined;
  /** Without an index, the next one. */
  placeCursor(x: number, y: number, index?: number): void;
  showAll(): void;
}

/** A press that moves less is a click. */
const CLICK_PIXELS = 4;
const WHEEL_PIXELS_PER_DOUBLING = 200;
const WHEEL_LINE_PIXELS = 33;
const KEY_PAN_SHARE = 0.2;

export function listenToGestures(area: HTMLElement, navigation: Navigation): void {
  const placeOf = ({ clientX, clientY }: MouseEvent): [number, number] => {
    const { left, top } = area.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const pointers = new Map<number, number>();
  let press = { x: 0, hasMoved: false, cursor: undefined as number | undefined };

  area.onpointerdown = (event) => {
    if (event.button !== 0) return;
    const [x] = placeOf(event);
    area.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, x);
    const isPinch = pointers.size > 1;
    press = { x, hasMoved: isPinch, cursor: isPinch ? undefined : navigation.cursorAt(x) };
  };
  area.onpointermove = (event) => {
    const [x, y] = placeOf(event);
    const lastX = pointers.get(event.pointerId);
    if (lastX === undefined)
      return void area.classList.toggle("on-cursor", navigation.cursorAt(x) !== undefined);
    press.hasMoved ||= Math.abs(x - press.x) >= CLICK_PIXELS;
    if (!press.hasMoved) return;
    const [, otherX] = [...pointers].find(([id]) => id !== event.pointerId) ?? [];
    const apart = (one: number, other: number): number =>
      Math.max(CLICK_PIXELS, Math.abs(one - other));
    pointers.set(event.pointerId, x);
    if (otherX !== undefined) navigation.zoom(apart(lastX, otherX) / apart(x, otherX), otherX);
    else if (press.cursor !== undefined) navigation.placeCursor(x, y, press.cursor);
    else navigation.pan(lastX - x);
  };
  area.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && !press.hasMoved)
      navigation.placeCursor(...placeOf(event), press.cursor);
  };
  area.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);

  const onWheel = (event: WheelEvent): void => {
    // Until the plot has been clicked, the wheel scrolls the page past it. A pinch on a touchpad comes with Ctrl.
    if (!event.ctrlKey && document.activeElement !== area) return;
    event.preventDefault();
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PIXELS;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) navigation.pan(scale * event.deltaX);
    else
      navigation.zoom(2 ** ((scale * event.deltaY) / WHEEL_PIXELS_PER_DOUBLING), placeOf(event)[0]);
  };
  area.addEventListener("wheel", onWheel, { passive: false });

  area.onkeydown = (event) => {
    const width = area.clientWidth;
    const actions: Partial<Record<string, () => void>> = {
      "+": () => navigation.zoom(0.5, width / 2),
      "=": () => navigation.zoom(0.5, width / 2),
      "-": () => navigation.zoom(2, width / 2),
      ArrowLeft: () => navigation.pan(-KEY_PAN_SHARE * width),
      ArrowRight: () => navigation.pan(KEY_PAN_SHARE * width),
      Home: () => navigation.showAll(),
    };
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  };
}
