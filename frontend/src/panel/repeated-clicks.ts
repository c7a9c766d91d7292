/**
 * Keeps a repeated click, tap or key press from confirming or undoing what the first one did.
 *
 * After a button is pressed, it and the controls around the pointer ignore clicks for a second. The
 * second starts again with each ignored click, and whenever those controls change, so a slow answer
 * cannot put another action under a finger that is still tapping. A button with the class
 * `repeatable` always works: that is for paging, and for whatever only locks.
 */

import type { ReactiveController } from "lit";

const PAUSE_MS = 1000;
/** Longer than the wait for a bridge's answer. */
const WATCH_MS = 15_000;
/** How far the second tap of a double tap may be from the first. */
const RADIUS_PIXELS = 20;
const OFFSETS = [-RADIUS_PIXELS, 0, RADIUS_PIXELS];

interface Point {
  x: number;
  y: number;
}

interface Press {
  button: Element;
  /** A press by keyboard has none. */
  point?: Point;
  time: number;
}

export class RepeatedClickGuard implements ReactiveController {
  private press?: Press;
  /** The controls around the press, each with its label. */
  private watched = new Map<Element, string>();
  private blocked: Element[] = [];
  private pauseEnds = 0;
  private frame = 0;

  constructor(host: HTMLElement) {
    host.addEventListener("click", (event) => this.onClick(event), { capture: true });
  }

  hostDisconnected(): void {
    this.stop();
  }

  private onClick(event: MouseEvent): void {
    const control = controlOf(event.composedPath()[0] as Element);
    if (!control) return;
    const point = event.detail ? { x: event.clientX, y: event.clientY } : undefined;
    this.refresh();
    if (this.isRepeat(control, point)) {
      event.preventDefault();
      event.stopPropagation();
      this.pauseEnds = performance.now() + PAUSE_MS;
      return;
    }
    this.stop();
    if (control instanceof HTMLButtonElement) {
      this.press = { button: control, point, time: performance.now() };
      this.pauseEnds = performance.now() + PAUSE_MS;
      this.watch();
    }
  }

  private isRepeat(control: Element, point?: Point): boolean {
    const first = this.press?.point;
    const isNear =
      first && point && Math.hypot(first.x - point.x, first.y - point.y) <= RADIUS_PIXELS;
    const isPaused = performance.now() < this.pauseEnds;
    return isPaused && isGuarded(control) && (!!isNear || this.blocked.includes(control));
  }

  private watch(): void {
    this.refresh();
    const ends = Math.max(this.pauseEnds, (this.press?.time ?? 0) + WATCH_MS);
    if (performance.now() < ends) this.frame = requestAnimationFrame(() => this.watch());
    else this.stop();
  }

  private refresh(): void {
    if (!this.press) return;
    const { button, point, time } = this.press;
    const controls = [button, ...(point ? controlsAround(point) : [])];
    const current = new Map(controls.map((each) => [each, each.textContent ?? ""]));
    const hasChanged = [...current].some(([each, label]) => this.watched.get(each) !== label);
    const now = performance.now();
    if (hasChanged && now < time + WATCH_MS) this.pauseEnds = now + PAUSE_MS;
    this.watched = current;
    this.block(now < this.pauseEnds ? controls.filter(isGuarded) : []);
  }

  /** Unlike `disabled`, `aria-disabled` leaves the focus where it is. */
  private block(controls: Element[]): void {
    for (const each of this.blocked) {
      if (!controls.includes(each)) each.removeAttribute("aria-disabled");
    }
    for (const each of controls) {
      if (!this.blocked.includes(each)) each.setAttribute("aria-disabled", "true");
    }
    this.blocked = controls;
  }

  private stop(): void {
    cancelAnimationFrame(this.frame);
    this.block([]);
    this.watched.clear();
    this.press = undefined;
    this.pauseEnds = 0;
  }
}

function isGuarded(control: Element): boolean {
  return !control.classList.contains("repeatable");
}

/** The button, checkbox or radio button that a click on this element works. */
function controlOf(element: Element): Element | undefined {
  const control = element.closest("button") ?? element.closest("label")?.control;
  if (control?.matches("button, [type=checkbox], [type=radio]")) return control;
  const root = element.getRootNode();
  return root instanceof ShadowRoot ? controlOf(root.host) : undefined;
}

function controlsAround({ x, y }: Point): Element[] {
  const points = OFFSETS.flatMap((dx) => OFFSETS.map((dy) => ({ x: x + dx, y: y + dy })));
  return points.flatMap((point) => {
    const element = elementAt(point);
    return (element && controlOf(element)) ?? [];
  });
}

/** Looks into shadow roots, which `elementFromPoint` does not. */
function elementAt({ x, y }: Point): Element | null {
  let element = document.elementFromPoint(x, y);
  for (;;) {
    const inner = element?.shadowRoot?.elementFromPoint(x, y);
    if (!inner || inner.getRootNode() !== element?.shadowRoot) return element;
    element = inner;
  }
}
