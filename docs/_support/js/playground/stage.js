// The picture that Python drew, with a layer of buttons over it.
import { all, make, one } from "../dom.js";
import { along, glide } from "../figures/glide.js";

/** @import { Data } from "./session.js" */

const GLIDE_MS = 450;

/**
 * The nodes of some markup that Python has made, in which it has escaped all text.
 * @param {string} markup
 */
export const parse = (markup) => [
  ...new DOMParser().parseFromString(markup, "text/html").body.childNodes,
];

export class Stage {
  #stopGlide = () => {};

  /** @param {HTMLElement} playground */
  constructor(playground) {
    this.element = one(playground, ".playground-stage");
    /** @type {Data} the view that the build made */
    this.opening = JSON.parse(one(this.element, "script").textContent ?? "");
    this.layer = this.element.appendChild(make("div", { className: "playground-layer" }));
  }

  /** @param {Data} view @param {boolean} moving */
  draw({ picture, aspect }, moving = false) {
    one(this.element, ".still").replaceWith(...parse(picture));
    this.element.style.setProperty("--aspect", aspect);
    this.#stopGlide();
    const movers = all("[data-route]", this.element).map((mover) => ({
      mover,
      route: (mover.dataset.route ?? "").split(" ").map((at) => at.split(",").map(Number)),
    }));
    if (moving)
      this.#stopGlide = glide(GLIDE_MS, (share) => {
        for (const { mover, route } of movers) {
          const [x, y] = along(
            route.map(([x, y]) => [x, y * aspect]),
            share,
          );
          mover.setAttribute("x", `${x}%`);
          mover.setAttribute("y", `${y / aspect}%`);
        }
      });
  }

  /** @type {(event: MouseEvent) => number[]} how far across and down the drawing, in percent */
  percent({ clientX, clientY }) {
    const box = this.layer.getBoundingClientRect();
    return [(100 * (clientX - box.left)) / box.width, (100 * (clientY - box.top)) / box.height];
  }
}

/** @type {(element: HTMLElement, x: number, y: number) => void} */
export const put = (element, x, y) =>
  void Object.assign(element.style, { left: `${x}%`, top: `${y}%` });

/** @type {Record<string, number[] | undefined>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
