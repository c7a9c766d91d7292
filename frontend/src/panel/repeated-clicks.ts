/**
 * Keeps a repeated click, tap or key press in the panel from confirming or undoing what the first
 * one did, as when a double click on Remove would also press "Remove for good".
 *
 * After a button is pressed, it and the controls around the pointer ignore clicks for a second. The
 * second starts again with each ignored click, and whenever those controls change, so a slow answer
 * cannot put another action under a finger that is still tapping. A button with the class
 * `repeatable` always works: that is for paging, and for actions that only lock doors.
 */

import type { ReactiveController } from "lit";

const BLOCK_DURATION_MS = 1000;
/** How long the controls are watched for changes: longer than the wait for a bridge's answer. */
const WATCH_DURATION_MS = 15_000;
/** How far the second tap of a double tap may be from the first. */
const RADIUS_PIXELS = 20;
/** The controls around the pointer are found at a grid of nine points. */
const SAMPLE_OFFSETS = [-RADIUS_PIXELS, 0, RADIUS_PIXELS];

interface Point {
  x: number;
  y: number;
}

/** The press of a button that may be repeated. */
interface Press {
  button: Element;
  /** Where the pointer was. A press by keyboard has no point. */
  point?: Point;
  time: number;
}

/** Sees every click inside its host before the target does, and swallows the repeated ones. */
export class RepeatedClickGuard implements ReactiveController {
  private press?: Press;
  /** The controls around the press, each with its label. */
  private watchedLabels = new Map<Element, string>();
  private blockedControls: Element[] = [];
  private blockedUntil = 0;
  private animationFrame = 0;

  constructor(host: HTMLElement) {
    host.addEventListener("click", (event) => this.onClick(event), { capture: true });
  }

  hostDisconnected(): void {
    this.stop();
  }

  private onClick(event: MouseEvent): void {
    const control = controlOf(event.composedPath()[0] as Element);
    if (!control) return;
    // `detail` counts the pointer's clicks, and is 0 for a key press.
    const point = event.detail ? { x: event.clientX, y: event.clientY } : undefined;
    this.refresh();
    if (this.isRepeat(control, point)) {
      event.preventDefault();
      event.stopPropagation();
      this.blockedUntil = performance.now() + BLOCK_DURATION_MS;
      return;
    }
    this.stop();
    if (control instanceof HTMLButtonElement) {
      this.press = { button: control, point, time: performance.now() };
      this.blockedUntil = performance.now() + BLOCK_DURATION_MS;
      this.watch();
    }
  }

  private isRepeat(control: Element, point?: Point): boolean {
    const isBlocking = performance.now() < this.blockedUntil;
    if (!isBlocking || !isGuarded(control)) return false;
    return areNear(this.press?.point, point) || this.blockedControls.includes(control);
  }

  /** Refreshes at every animation frame, until both the block and the watch are over. */
  private watch(): void {
    this.refresh();
    const watchUntil = Math.max(this.blockedUntil, (this.press?.time ?? 0) + WATCH_DURATION_MS);
    if (performance.now() < watchUntil) {
      this.animationFrame = requestAnimationFrame(() => this.watch());
    } else {
      this.stop();
    }
  }

  /** Finds the controls around the press, and blocks again if one is new or has a new label. */
  private refresh(): void {
    if (!this.press) return;
    const { button, point, time } = this.press;
    const controls = [button, ...(point ? controlsAround(point) : [])];
    const labels = new Map(controls.map((control) => [control, control.textContent ?? ""]));
    const hasChanged = [...labels].some(
      ([control, label]) => this.watchedLabels.get(control) !== label,
    );
    const now = performance.now();
    if (hasChanged && now < time + WATCH_DURATION_MS) this.blockedUntil = now + BLOCK_DURATION_MS;
    this.watchedLabels = labels;
    this.setBlocked(now < this.blockedUntil ? controls.filter(isGuarded) : []);
  }

  /** Marks just these controls with `aria-disabled`, which unlike `disabled` keeps the focus. */
  private setBlocked(controls: Element[]): void {
    for (const control of this.blockedControls) {
      if (!controls.includes(control)) control.removeAttribute("aria-disabled");
    }
    for (const control of controls) {
      if (!this.blockedControls.includes(control)) control.setAttribute("aria-disabled", "true");
    }
    this.blockedControls = controls;
  }

  private stop(): void {
    cancelAnimationFrame(this.animationFrame);
    this.setBlocked([]);
    this.watchedLabels.clear();
    this.press = undefined;
    this.blockedUntil = 0;
  }
}

function areNear(a?: Point, b?: Point): boolean {
  if (!a || !b) return false;
  return Math.hypot(a.x - b.x, a.y - b.y) <= RADIUS_PIXELS;
}

function isGuarded(control: Element): boolean {
  return !control.classList.contains("repeatable");
}

/** Returns the button, checkbox or radio button that a click on this element operates. */
function controlOf(element: Element): Element | undefined {
  const control = element.closest("button") ?? element.closest("label")?.control;
  if (control?.matches("button, [type=checkbox], [type=radio]")) return control;
  const root = element.getRootNode();
  return root instanceof ShadowRoot ? controlOf(root.host) : undefined;
}

function controlsAround({ x, y }: Point): Element[] {
  const controls: Element[] = [];
  for (const dx of SAMPLE_OFFSETS) {
    for (const dy of SAMPLE_OFFSETS) {
      const element = elementAt({ x: x + dx, y: y + dy });
      const control = element && controlOf(element);
      if (control) controls.push(control);
    }
  }
  return controls;
}

/** Returns the innermost element at a point. `elementFromPoint` alone stops at shadow roots. */
function elementAt({ x, y }: Point): Element | null {
  let element = document.elementFromPoint(x, y);
  while (true) {
    const inner = element?.shadowRoot?.elementFromPoint(x, y);
    if (!inner || inner.getRootNode() !== element?.shadowRoot) return element;
    element = inner;
  }
}
