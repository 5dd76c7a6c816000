// A build may not know where it will be hosted, but the page does.
import { one } from "./dom.js";

export function addressInstallLine() {
  const code = document.querySelector(".install code");
  if (!code) return;
  const wheel = /** @type {HTMLAnchorElement} */ (one(document, ".wheel a"));
  code.textContent = `python -m pip install "kserver[examples] @ ${wheel.href}"`;
}
