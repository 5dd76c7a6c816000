// A page's figures. Each is drawn when it nears the screen.
import { all, loadScript, offer, one } from "../dom.js";
import { Figure } from "./figure.js";
import { library } from "./plotly.js";
import { onThemeChange } from "./theme.js";

const PRINT_READY_MS = 3000;
/** @type {WeakMap<Element, Figure>} */
const figures = new WeakMap();

/** @param {HTMLElement} element */
export function figureIn(element) {
  const figure = figures.get(element) ?? new Figure(element);
  figures.set(element, figure);
  return figure;
}

/**
 * Say that an element shows a reader's figure, and offer that one's still; or else say neither.
 * @param {HTMLElement} element
 * @param {{ label: string, still: string | null }} [own]
 */
export function describe(element, own) {
  const plot = one(element, ".figure-plot");
  const link = /** @type {HTMLAnchorElement} */ (one(element, ".figure-save"));
  plot.dataset.alt ??= plot.ariaLabel ?? "";
  link.dataset.file ??= link.getAttribute("href") ?? "";
  plot.ariaLabel = own?.label ?? plot.dataset.alt;
  link.hidden = !(own ? own.still : link.dataset.file);
  offer(link, own?.still ?? "", "image/svg+xml", link.dataset.file || "figure.svg");
  if (!own) link.href = link.dataset.file;
}

/**
 * Draw the figure that the build made for an element.
 * @param {HTMLElement} element
 */
export async function showOriginal(element) {
  const { src = "", bundle = "" } = element.dataset;
  describe(element);
  const spec = loadScript(src).then((script) => {
    figureIn(element).filter ??= Reflect.get(script, "makeFilter")?.(figureIn(element));
    return Reflect.get(script, "figure");
  });
  try {
    await Promise.all([library(bundle), figureIn(element).show(spec)]);
  } catch {
    delete element.dataset.state; // its still or its text stays, until it next nears the screen
  }
}

/** @param {HTMLElement} element */
const start = (element) => element.dataset.state || showOriginal(element);

onThemeChange(() => all(".figure").forEach((element) => figures.get(element)?.redraw()));

/** @param {AbortSignal} signal */
export function watchFigures(signal) {
  const elements = all(".figure");
  const watcher = new IntersectionObserver(
    (entries) =>
      entries.forEach(
        (entry) => entry.isIntersecting && start(/** @type {HTMLElement} */ (entry.target)),
      ),
    { rootMargin: "300px" },
  );
  for (const element of elements) watcher.observe(element);
  signal.addEventListener("abort", () => {
    watcher.disconnect();
    for (const element of all(".figure")) figures.get(element)?.remove();
  });

  // A browser will not wait for figures when it prints, so draw those with no still once it has settled.
  const startAll = async () => {
    for (const element of elements)
      if (!signal.aborted && element.querySelector(".figure-alt")) await start(element);
  };
  if (Reflect.get(navigator, "connection")?.saveData) return;
  if (document.readyState === "complete") setTimeout(startAll, PRINT_READY_MS);
  else addEventListener("load", () => setTimeout(startAll, PRINT_READY_MS));
}
