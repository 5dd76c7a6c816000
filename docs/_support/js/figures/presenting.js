// For a lecture: a figure on the whole screen, and the step on show as an SVG file.
// This is a script of its own, fetched when one of those two buttons is first pressed.
import { button, make, offer, one } from "../dom.js";
import { stepOf } from "./plotly.js";

/** @import { Figure } from "./figure.js" */

/** @type {Record<string, number | undefined>} a clicker sends PageUp and PageDown */
const STEPS = { ArrowLeft: -1, ArrowUp: -1, PageUp: -1, ArrowRight: 1, ArrowDown: 1, PageDown: 1 };
const SMALLEST = { width: 860, height: 560 }; // a larger screen magnifies the text as well
const WIDTH = 688; // of a saved picture
const LINE = 18; // pixels for a line of the title

/** @type {(figure: Figure, signal: AbortSignal) => void} */
function fillScreen(figure, signal) {
  const { element } = figure;
  const frame = /** @type {HTMLElement} */ (element.parentElement);
  const open = one(element, ".figure-full");
  const closed = new AbortController();
  const options = { signal: closed.signal };
  const magnify = () => {
    const scale = Math.min(innerWidth / SMALLEST.width, innerHeight / SMALLEST.height);
    frame.style.setProperty("--scale", String(Math.max(1, scale)));
  };
  const close = () => {
    closed.abort();
    if (document.fullscreenElement) document.exitFullscreen();
    frame.classList.remove("figure-large");
    spacer.remove();
    exit.remove();
    open.focus({ preventScroll: true });
  };
  const exit = Object.assign(button("Close", close), { className: "figure-close" });
  const spacer = make("div", { style: `height:${frame.offsetHeight}px` }); // keeps the page still

  frame.before(spacer);
  open.after(exit);
  frame.classList.add("figure-large");
  magnify();
  exit.focus({ preventScroll: true });
  // An iPhone cannot do this. There the figure just covers the page.
  frame.requestFullscreen?.().catch(() => {});
  addEventListener("resize", magnify, options);
  addEventListener("fullscreenchange", () => document.fullscreenElement || close(), options);
  signal.addEventListener("abort", close, options);
  addEventListener(
    "keydown",
    (event) => {
      if (event.key === "Escape") close();
      const by = STEPS[event.key];
      if (!by || /** @type {Element} */ (event.target).matches("select, [type=number]")) return;
      event.preventDefault();
      figure.stepBy(by);
    },
    options,
  );
}

/** Download the step on show, in light colours and with its title. @param {Figure} figure */
async function save(figure) {
  const link = /** @type {HTMLAnchorElement} */ (one(figure.element, ".figure-save"));
  const shown = figure.shown();
  if (!shown) return;
  const { plotly, spec, canvas, step } = shown;
  const { data, layout } = stepOf(spec, step, true);
  const lines = spec.titles[step].split("\n").filter(Boolean);
  const room = lines.length && LINE * lines.length + 10;
  const text = lines.map((line) => line.replaceAll("&", "&amp;").replaceAll("<", "&lt;"));
  layout.title = {
    text: text.join("<br>"),
    font: { size: 14 },
    x: 0.5,
    y: 1,
    pad: { t: LINE },
    yanchor: "top",
  };
  layout.margin = { ...layout.margin, t: (layout.margin?.t ?? 0) + room };
  layout.paper_bgcolor = "white";
  if (layout.scene) layout.scene.camera = Reflect.get(canvas, "layout").scene.camera;
  const size = { format: "svg", width: WIDTH, height: spec.height + room, imageDataOnly: true };
  const picture = await plotly.toImage({ data, layout }, size);
  const stem = link.download.replace(/\.svg$/, "");
  const file = make("a");
  offer(
    file,
    picture,
    "image/svg+xml",
    spec.titles.length > 1 ? `${stem}-${step + 1}.svg` : `${stem}.svg`,
  );
  file.click();
}

Object.assign(/** @type {HTMLScriptElement} */ (document.currentScript), { fillScreen, save });
