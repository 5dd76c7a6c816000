// A playground's talk with Python: actions go one at a time, and each brings back a view.
import { one } from "../dom.js";
import { showProgress } from "../python/status.js";

/**
 * @import { Shared } from "./start.js"
 * @typedef {Record<string, any>} Data
 */

const SLOW_MS = 600; // before it is worth saying that Python is at work
const LONGEST_ADDRESS = 2001; // enough for Python to refuse it

export class Session {
  /** @type {{ action: Data, kind?: string, done: (view: Data | undefined) => void }[]} */
  #waiting = [];
  /** @type {AbortController | undefined} */
  #running;
  #addressing = 0;

  /**
   * @param {HTMLElement} element
   * @param {Shared} shared
   * @param {(action: Data) => Data} request all that Python needs for an action, when its turn comes
   * @param {(view: Data, action: Data) => unknown} show
   */
  constructor(element, shared, request, show) {
    this.element = element;
    this.shared = shared;
    this.request = request;
    this.show = show;
    this.status = one(element, ".live-status");
    this.stop = one(element, "[name=stop]");
    this.stop.onclick = () => this.#running?.abort();
    shared.signal.addEventListener("abort", () => {
      this.#running?.abort();
      clearTimeout(this.#addressing);
    });
  }

  /**
   * An action replaces a waiting one of the same `kind`, so that a drag does not fall behind.
   * @type {(action: Data, kind?: string) => Promise<Data | undefined>} the view, unless it failed
   */
  act(action, kind) {
    if (this.shared.signal.aborted) return Promise.resolve(undefined);
    if (kind && this.#waiting.at(-1)?.kind === kind) this.#waiting.pop()?.done(undefined);
    return new Promise((done) => {
      this.#waiting.push({ action, kind, done });
      if (!this.#running) this.#work();
    });
  }

  /** Show what the page's address holds, if anything. @param {(address: string) => void} adopt */
  async openAddress(adopt) {
    if (!/(^|&)(?!utm_|\w*clid=|[hq]=)[^&]/.test(location.search.slice(1))) return;
    const given = location.search.slice(1, 1 + LONGEST_ADDRESS);
    this.element.classList.add("playground-stale");
    const view = await this.act({ open: given });
    this.element.classList.remove("playground-stale");
    if (!view && this.status.dataset.refused)
      this.status.prepend("This address cannot be opened. ");
    else if (!view) adopt(given); // Python did not come, so the next try starts from here
  }

  /** Keep the address and the closing example up with a view. @param {Data} view */
  record({ address, code }) {
    this.shared.examples.find((example) => example.element.closest(".present"))?.replace(code);
    clearTimeout(this.#addressing); // browsers limit how often an address may change
    if (address)
      this.#addressing = setTimeout(
        () => history.replaceState(history.state, "", `?${address}`),
        150,
      );
  }

  async #work() {
    const { signal } = (this.#running = new AbortController());
    this.element.ariaBusy = "true";
    for (let next; (next = this.#waiting.shift());) {
      this.#say("");
      const slow = setTimeout(() => {
        this.stop.hidden = false;
        if (!this.status.textContent) this.#say("Working…");
      }, SLOW_MS);
      const onProgress = (/** @type {any} */ progress) => showProgress(this.status, progress);
      try {
        const module = `playground.${this.element.dataset.kind}`;
        const view = await this.shared.callPython(module, this.request(next.action), {
          signal,
          onProgress,
          onEvent: onProgress,
        });
        clearTimeout(slow);
        this.#say(view.refused ?? "", view.refused);
        await this.show(view, next.action);
        next.done(view.refused ? undefined : view);
      } catch (error) {
        clearTimeout(slow);
        this.#say(signal.aborted ? "Stopped." : /** @type {Error} */ (error).message);
        for (const { done } of [next, ...this.#waiting.splice(0)]) done(undefined);
      }
    }
    this.stop.hidden = true;
    this.element.ariaBusy = "false";
    this.#running = undefined;
  }

  /** @param {string} words @param {string} refused */
  #say(words, refused = "") {
    this.status.textContent = words;
    this.status.dataset.refused = refused;
  }
}
