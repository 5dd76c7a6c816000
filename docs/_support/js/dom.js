// Finding and making elements. Text is only ever added as text.
import { advice, isGone } from "./reload.js";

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
 * A failure's message says what the reader can do about it.
 * @param {string | URL} address
 * @returns {Promise<HTMLScriptElement>}
 */
export const loadScript = (address) =>
  new Promise((resolve, reject) => {
    const script = make("script", { src: String(address) });
    script.onload = () => (script.remove(), resolve(script));
    script.onerror = async () => reject(new Error(advice(await isGone(script.src))));
    document.head.append(script);
  });

const OWN_ADDRESS = /** @type {HTMLScriptElement} */ (document.currentScript).src;

/** @type {(path: string) => URL} a file in the folder of this build's scripts */
export const asset = (path) => new URL(path, OWN_ADDRESS);

/** The `<template>` in which build/buttons.py describes the page's examples. */
export const settings = () => /** @type {HTMLTemplateElement} */ (one(document, "template#live"));

/**
 * Make a link download some text.
 * @type {(link: HTMLAnchorElement, text: string, type: string, name: string) => void}
 */
export function offer(link, text, type, name) {
  URL.revokeObjectURL(link.href);
  if (text) link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
}
