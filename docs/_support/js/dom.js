// Finding and making elements. Text is only ever added as text.

/**
 * The element that the page is known to have.
 * @template {Element} [T=HTMLElement]
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {T}
 */
export function one(parent, selector) {
  const found = parent.querySelector(selector);
  if (!found) throw new Error(`The page has no ${selector}`);
  return /** @type {T} */ (found);
}

/** @type {(selector: string, parent?: ParentNode) => HTMLElement[]} */
export const all = (selector, parent = document) =>
  /** @type {HTMLElement[]} */ ([...parent.querySelectorAll(selector)]);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, unknown>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties).append(...children);
  return element;
}

/** @type {(text: string, onclick: () => unknown) => HTMLButtonElement} */
export const button = (text, onclick) => make("button", { type: "button", onclick }, text);

/**
 * Run a classic script, which a page may do even when it is opened from a disk.
 * @param {string | URL} address
 * @returns {Promise<HTMLScriptElement>}
 */
export const loadScript = (address) =>
  new Promise((resolve, reject) => {
    const script = make("script", { src: String(address) });
    script.onload = () => resolve(script);
    script.onerror = () => reject(new Error(`Could not load ${script.src}`));
    document.head.append(script);
  });

/** @type {(path: string) => URL} */
export const asset = (path) => {
  const own = /** @type {HTMLScriptElement} */ (one(document, "script[src$='assets/site.js']"));
  return new URL(path, own.src);
};

/**
 * Make a link download some text.
 * @type {(link: HTMLAnchorElement, text: string, type: string, name: string) => void}
 */
export function offer(link, text, type, name) {
  URL.revokeObjectURL(link.href);
  if (text) link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
}
