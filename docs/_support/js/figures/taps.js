// A tap shows what a mouse would show by hovering. Plotly clears that as the finger lifts.
const AFTER_MS = 120; // the mouse events that a browser makes of a tap

export function hoverOnTap() {
  addEventListener("pointerup", ({ pointerType, target, clientX, clientY }) => {
    if (pointerType !== "touch" || !(/** @type {Element} */ (target).closest(".figure-plot")))
      return;
    const move = new MouseEvent("mousemove", { bubbles: true, clientX, clientY });
    setTimeout(() => document.elementFromPoint(clientX, clientY)?.dispatchEvent(move), AFTER_MS);
  });
}
