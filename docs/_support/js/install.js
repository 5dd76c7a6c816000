// A build may not know where it will be hosted, but the page does.
import { all, one } from "./dom.js";

export function addressInstallLine() {
  for (const line of all(".install")) {
    const archive = new URL(line.dataset.archive ?? "", location.href);
    one(line, "code").textContent = `python -m pip install "kserver[examples] @ ${archive}"`;
  }
}
