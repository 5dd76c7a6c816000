// The page's side of the worker: calls take turns, and any of them can be stopped.
import { asset, one } from "../dom.js";

/**
 * @typedef {{ doing: string, loaded?: number, total?: number }} Progress
 * @typedef {object} Listeners
 * @property {AbortSignal} [signal]
 * @property {(progress: Progress) => void} [onProgress]
 * @property {(event: any) => void} [onEvent]
 */

/** @type {Worker | undefined} */
let worker;
/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/** What the build says about this page's runtime. See build/buttons.py. */
export const settings = () => /** @type {HTMLTemplateElement} */ (one(document, "template#live"));

/** @type {(name: string) => URL} a script that is loaded only when it is needed */
export const laterScript = (name) => asset(`${settings().dataset.scripts}${name}.js`);

/** Why Python cannot run here, if it cannot. */
export function obstacle() {
  if (location.protocol === "file:")
    return "Python cannot start in a page opened from a disk. Serve the folder, as with: python -m http.server";
  if (typeof WebAssembly !== "object")
    return "Python needs WebAssembly, which is missing or turned off in this browser.";
  if (typeof Worker !== "function" || typeof DecompressionStream !== "function")
    return "This browser is too old to run Python.";
  return "";
}

/**
 * Call `handle` in a module of python. A failure's message is fit to show.
 * @type {(module: string, argument: unknown, listeners: Listeners) => Promise<any>}
 */
export function callPython(module, argument, listeners) {
  const { signal } = listeners;
  const turn = queue.then(() =>
    signal?.aborted ? undefined : exchange(module, argument, listeners),
  );
  queue = turn.catch(() => {});
  return Promise.race([
    turn,
    new Promise((_, reject) => signal?.addEventListener("abort", () => reject(signal.reason))),
  ]);
}

/** @type {(module: string, argument: unknown, listeners: Listeners) => Promise<unknown>} */
function exchange(module, argument, { signal, onProgress, onEvent }) {
  if (obstacle()) return Promise.reject(new Error(obstacle()));
  if (!worker) onProgress?.({ doing: "Fetching Python" });
  const own = (worker ??= new Worker(laterScript("worker")));
  const finished = new AbortController();
  return new Promise((resolve, reject) => {
    // A static host cannot interrupt Python, so stopping means ending the worker.
    const end = (/** @type {unknown} */ reason) => {
      own.terminate();
      own.onmessage = own.onerror = null;
      worker = undefined;
      reject(reason);
    };
    signal?.addEventListener("abort", () => end(signal.reason), { signal: finished.signal });
    own.onerror = (event) => {
      event.preventDefault();
      end(
        new Error(
          event.message ? crashed(event.message) : "Could not fetch Python. Check the connection.",
        ),
      );
    };
    own.onmessage = ({ data }) => {
      if (data.progress) onProgress?.(data.progress);
      else if (data.event) onEvent?.(JSON.parse(data.event));
      else if ("done" in data) resolve(data.done);
      else if (data.alive) reject(new Error(data.failed));
      else end(new Error(crashed(data.failed)));
    };
    own.postMessage({ manifest: asset(settings().dataset.manifest ?? "").href, module, argument });
  }).finally(() => finished.abort());
}

/** @param {string} message */
const crashed = (message) =>
  `Python crashed (${message.trim().split("\n").pop()?.slice(0, 200)}). It will start afresh.`;
