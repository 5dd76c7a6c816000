// One example: its buttons, its editor and its runs.
import { button, loadScript, one } from "../dom.js";
import { callPython, laterScript, obstacle } from "../python/client.js";
import { showProgress } from "../python/status.js";
import { Output } from "./output.js";
import { saveEdit } from "./saved.js";

/**
 * @import { makeEditor } from "./editor.js"
 * @typedef {{ elements: HTMLElement[], request: (example: Example) => { index: number } }} Page
 */

/** @type {Promise<typeof makeEditor> | undefined} */
let editors;

export class Example {
  /** @type {ReturnType<typeof makeEditor> | undefined} */
  #editor;
  /** @type {AbortController | undefined} */
  #running;

  /** @param {HTMLElement} element @param {Page} page */
  constructor(element, page) {
    this.element = element;
    this.page = page;
    this.id = element.dataset.id ?? "";
    this.code = this.original = element.dataset.code ?? "";
    this.output = new Output(element);
    this.status = one(element, ".live-status");
    this.warning = this.status.textContent ?? "";
    this.buttons = {
      edit: one(element, ".live-edit"),
      run: one(element, ".live-run"),
      stop: button("Stop", () => this.#running?.abort()),
      reset: button("Reset", () => this.#reset()),
    };
    this.status.before(this.buttons.stop, this.buttons.reset);
    this.buttons.edit.onclick = () => this.edit().then(() => this.#editor?.focus());
    this.buttons.run.onclick = () => this.#run();
    element
      .querySelector(".live-empty")
      ?.addEventListener("click", () => this.buttons.edit.click());
    this.#updateButtons();
  }

  /** Open the editor, on the given code if there is some. @param {string} code */
  async edit(code = this.code) {
    this.code = code;
    this.#updateButtons();
    if (!editors) this.#say("Fetching the editor…");
    editors ??= loadScript(laterScript("editor")).then((script) =>
      Reflect.get(script, "makeEditor"),
    );
    const make = await editors.catch(() => (editors = undefined));
    if (!make)
      return this.#say("Could not fetch the editor. Check the connection, and press Edit again.");
    if (this.#editor) return;
    this.#editor = make({
      code: this.code,
      label: "Python code",
      onChange: (text) => this.#save(text),
      onRun: () => this.#run(),
    });
    this.element.prepend(this.#editor.dom);
    this.#updateButtons();
    const hint = matchMedia("(hover: hover)").matches ? "Ctrl-Enter runs it." : "";
    if (!this.#running)
      this.#say(
        this.warning || (this.code === this.original ? hint : "Your edit, as you left it."),
      );
  }

  /** Change the example itself. An edit in progress is left alone. @param {string} code */
  replace(code) {
    const listing = one(this.element, ".highlight code");
    if (!this.#editor) this.code = code;
    this.original = listing.textContent = code;
    this.#updateButtons();
  }

  /** @param {string} code */
  #save(code) {
    this.code = code;
    if (!saveEdit(this.id, code === this.original ? undefined : code) && code !== this.original)
      this.#say("This browser will not keep your edit, so copy it before you leave.");
  }

  #reset() {
    const edited = this.code;
    this.#running?.abort();
    this.#running = undefined;
    this.#editor?.destroy();
    this.#editor = undefined;
    this.#save(this.original);
    this.output.remove();
    this.#updateButtons();
    this.buttons.edit.focus();
    const undo = async () => {
      this.#save(edited);
      await this.edit();
      this.#editor?.focus();
    };
    if (edited === this.original) this.#say(this.warning);
    else this.#say("Restored. ", Object.assign(button("Undo", undo), { className: "live-link" }));
  }

  async #run() {
    if (this.#running) return;
    if (obstacle()) return this.#say(obstacle());
    const running = (this.#running = new AbortController());
    const request = this.page.request(this);
    /** @type {Promise<unknown>[]} */
    const drawing = [];
    let verdict = "Done.";
    /** @param {any} event */
    const onEvent = (event) => {
      if ("text" in event) this.output.print(event.text);
      else if ("places" in event) this.output.begin(event.places);
      else if ("running" in event)
        this.#say(
          `${event.running === request.index ? "Running" : "Running the earlier examples that it needs"}… ${this.warning}`,
        );
      else if ("figure" in event) drawing.push(this.output.figure(event));
      else if ("table" in event) this.output.table(event.table);
      else if ("note" in event) this.output.note(event.note);
      else this.output.error(event.error, this.page.elements);
      if ("error" in event) verdict = "It ended with an error.";
    };
    this.output.begin();
    this.#say(
      document.querySelector("[data-running]")
        ? "Waiting for another example to finish…"
        : "Running…",
    );
    this.#updateButtons();
    try {
      await callPython("examples.session", request, {
        signal: running.signal,
        onEvent,
        onProgress: (p) => showProgress(this.status, p),
      });
      await Promise.all(drawing);
      if (!this.output.element.childElementCount) verdict = "Done, with nothing to show.";
    } catch (error) {
      verdict = running.signal.aborted
        ? "Stopped."
        : `${/** @type {Error} */ (error).message} Press Run to try again.`;
    }
    if (this.#running !== running) return; // it was reset meanwhile
    this.#running = undefined;
    if (document.activeElement === this.buttons.stop) this.buttons.run.focus();
    this.#updateButtons();
    this.#say(verdict);
  }

  #updateButtons() {
    this.element.toggleAttribute("data-running", Boolean(this.#running));
    this.buttons.edit.hidden = Boolean(this.#editor);
    this.buttons.run.ariaDisabled = String(Boolean(this.#running));
    this.buttons.stop.hidden = !this.#running;
    this.buttons.reset.hidden =
      !this.#editor && !this.output.element.isConnected && this.code === this.original;
  }

  /** @param {(string | Node)[]} words */
  #say(...words) {
    this.status.replaceChildren(...words);
  }
}
