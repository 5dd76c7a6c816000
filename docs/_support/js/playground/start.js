// The playgrounds' script. site.js starts it, and lends it Python, the figures and the examples.
import { one } from "../dom.js";
import { adversary } from "./adversary.js";
import { distances } from "./distances.js";
import { Game } from "./game.js";
import { shape } from "./shape.js";

/** @typedef {import("../site.js").Shared} Shared */

/** @param {Shared} shared */
function start(shared) {
  const element = one(document, ".playground");
  // A finger that scrolls past a board has not asked for Python, so a board waits for an action.
  if (element.matches(".playground-board")) return void new Game(element, shared);
  const play = { adversary, distances, shape }[element.dataset.kind ?? ""];
  // Going to one of its controls is the first sign that Python is wanted. A touch may only scroll.
  element.addEventListener("focusin", ({ target }) => {
    if (!(/** @type {Element} */ (target).closest(".figure, a"))) shared.preparePython();
  });
  play?.(element, shared);
}

Object.assign(/** @type {HTMLScriptElement} */ (document.currentScript), { start });
