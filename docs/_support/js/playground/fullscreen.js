// Filling the screen with a playground, and stepping through it with a presenter's clicker.
import { one } from "../dom.js";

/** @type {Record<string, "back" | "forward" | undefined>} */
const KEYS = { ArrowLeft: "back", PageUp: "back", ArrowRight: "forward", PageDown: "forward" };

/**
 * @param {HTMLElement} element
 * @param {AbortSignal} signal
 * @param {{ back: () => unknown, forward: () => unknown }} steps
 */
export function connectFullScreen(element, signal, steps) {
  const button = one(element, "[name=fullscreen]");
  const isFull = () => document.fullscreenElement === element;
  button.hidden = !document.fullscreenEnabled;
  button.onclick = () => (isFull() ? document.exitFullscreen() : element.requestFullscreen());
  element.onfullscreenchange = () =>
    (button.textContent = isFull() ? "Leave full screen" : "Full screen");

  // A point that has the focus takes the arrow keys for itself, so a click must not leave it there.
  element.addEventListener("click", ({ target, detail }) => {
    if (isFull() && detail)
      /** @type {HTMLElement | null} */ (
        /** @type {Element} */ (target).closest(".playground-layer > button")
      )?.blur();
  });

  /** @param {KeyboardEvent} event */
  function step(event) {
    const name = KEYS[event.key];
    if (!isFull() || !name || event.defaultPrevented) return;
    const isInField = /** @type {Element} */ (event.target).matches("input:not([type=checkbox])");
    if (isInField && event.key.startsWith("Arrow")) return;
    event.preventDefault();
    steps[name]();
  }
  document.addEventListener("keydown", step, { signal });
}
