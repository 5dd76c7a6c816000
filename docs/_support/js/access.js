// Small repairs to the theme's markup, for keyboards and screen readers.
import { all, one } from "./dom.js";

const WIDE = ".md-typeset pre > code, div.arithmatex, .md-typeset__scrollwrap";

function mark() {
  // Whatever scrolls sideways must be reachable by keyboard.
  for (const element of all(WIDE))
    if (element.scrollWidth > element.clientWidth) element.tabIndex = 0;
  for (const nav of all(".md-code__nav")) nav.setAttribute("role", "group");
}

export function repairAccess() {
  document.querySelector(".md-search")?.setAttribute("aria-label", "Search");
  new ResizeObserver(mark).observe(one(document, ".md-content"));
  addEventListener("load", mark);
}
