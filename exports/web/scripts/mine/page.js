// What the page brings with it: its elements, its settings and its words. All are made by Python.

/**
 * @typedef {object} Settings
 * @property {string} published
 * @property {number} daysUntilOld
 * @property {string} python The folder of Pyodide.
 * @property {string} rollcal The archive of rollcal and its rules.
 * @property {Record<string, string>} hashes The SHA-256 of each file that the page needs.
 * @property {number} bytes
 * @property {string[]} pages This page in each language.
 * @property {string} worker The script of the worker in which Python runs.
 * @property {number} megabytes The most that the reader's files may hold.
 */

/** @param {string} id */
export const one = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} selector
 * @param {ParentNode} within
 */
export const all = (selector, within) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/**
 * @param {string} label
 * @param {() => void} onclick
 */
export const button = (label, onclick) =>
  make("button", { type: "button", className: "button", onclick }, label);

export const form = /** @type {HTMLFormElement} */ (one("book"));
export const site = new URL(form.dataset.root || ".", location.href);
/** @type {Settings} */
export const settings = JSON.parse(form.dataset.settings ?? "");
/** @type {Record<string, string>} */
export const words = JSON.parse(one("words").textContent ?? "");

/**
 * @param {string} template
 * @param {string} name
 */
export const named = (template, name) => template.replace("{name}", () => name);

export const todayInTokyo = () => new Date(Date.now() + 9 * 3600 * 1000).toISOString().slice(0, 10);

export const newId = () => Math.random().toString(36).slice(2);

/** @type {Map<string, string>} */
const problems = new Map();

/**
 * Shows a problem until its own cause says that it is over, so that no message erases another.
 * @param {"python" | "storage" | "plan" | "action"} cause
 * @param {string} message Empty if it is over.
 */
export function complain(cause, message = "") {
  problems.set(cause, message);
  const text = [...new Set(problems.values())].filter(Boolean).join("\n");
  Object.assign(one("problem"), { textContent: text, hidden: !text });
}
