// The one script that every page loads. Keep it small, and import the rest when it is needed.
import { repairAccess } from "./access.js";
import { loadScript } from "./dom.js";
import { connectExamples } from "./examples/page.js";
import { describe, figureIn, watchFigures } from "./figures/page.js";
import { hoverOnTap } from "./figures/taps.js";
import { addressInstallLine } from "./install.js";
import { callPython, laterScript } from "./python/client.js";

repairAccess();
addressInstallLine();
watchFigures();
hoverOnTap();
const examples = connectExamples();

// A playground shares this script's Python, figures and examples.
const { signal } = new AbortController();
export const shared = { callPython, describe, examples, figureIn, signal };
if (document.querySelector(".playground") && examples.length)
  loadScript(laterScript("playground")).then((script) => Reflect.get(script, "start")(shared));
