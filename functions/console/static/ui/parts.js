// The small pieces that views are made of.

/** @import { Child } from "./dom.js" */
import { byId, fill, h } from "./dom.js";

/** @typedef {"plain" | "good" | "warn" | "bad" | "busy"} Tone */

const ANNOUNCEMENT_MS = 5000;
let fieldsMade = 0;

/** @param {string} label @param {() => unknown} onClick @param {"primary" | "danger" | "quiet"} [kind] */
export function button(label, onClick, kind) {
  const element = h("button", { type: "button", class: kind }, label);
  element.addEventListener("click", onClick);
  return element;
}

/**
 * A button for work that takes a while. It runs once at a time, and announces a failure.
 * @param {string} label @param {() => Promise<unknown>} work
 */
export function workButton(label, work) {
  const element = button(label, async () => {
    if (element.ariaDisabled === "true") return;
    // Not `disabled`, which would lose the keyboard's place.
    element.ariaDisabled = "true";
    await work().catch((error) => announce(messageOf(error)));
    element.ariaDisabled = "false";
  });
  return element;
}

/** @param {string} text @param {Tone} [tone] */
export const badge = (text, tone = "plain") => h("span", { class: `badge ${tone}` }, text);

/** @param {Tone} tone @param {Child[]} content */
export const notice = (tone, ...content) => h("div", { class: `notice ${tone}` }, ...content);

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {unknown} error */
export const problem = (error) => h("div", { class: "notice bad", role: "alert" }, messageOf(error));

/** @param {Child[]} content */
export const muted = (...content) => h("p", { class: "muted" }, ...content);

/**
 * Short facts on one line, with dots between them.
 * @param {Child[]} items
 */
export const byline = (...items) =>
  h(
    "p",
    { class: "byline" },
    items.filter(Boolean).map((item) => h("span", {}, h("bdi", {}, item))),
  );

/** @param {string} label @param {HTMLElement} control */
export function field(label, control) {
  control.id = `field-${++fieldsMade}`;
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control);
}

/** @param {string} label @param {HTMLInputElement} input */
export const checkbox = (label, input) => h("label", { class: "check" }, input, label);

/** @param {string} name @param {string[][]} options Each is a value and its label. @param {string} chosen */
export function select(name, options, chosen) {
  const choices = options.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
  return h("select", { name }, choices);
}

/** @param {string} title @param {Child[]} content */
export const card = (title, ...content) => h("section", { class: "card stack" }, h("h2", {}, title), ...content);

/**
 * Names and values. Those without a value are left out.
 * @param {[string, Child][]} rows
 */
export function facts(rows) {
  const pairs = rows.filter(([, value]) => value).map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]);
  return h("dl", { class: "facts" }, pairs);
}

/**
 * The top of a view.
 * @param {string} title
 * @param {{back?: [string, string], below?: Child, actions?: Child}} [parts] `back` is a label and an address.
 */
export function pageHead(title, { back, below, actions } = {}) {
  return h(
    "div",
    { class: "page-head" },
    h("div", {}, back && h("a", { class: "back", href: back[1] }, back[0]), h("h1", { dir: "auto" }, title), below),
    actions && h("div", { class: "actions" }, actions),
  );
}

/**
 * Stands in for content that is on its way, so that it holds up nothing else.
 * @param {Promise<Child>} content
 */
export function later(content) {
  const place = h("div", { class: "stack", "aria-busy": "true" }, muted("Loading…"));
  content.catch(problem).then((loaded) => {
    fill(place, loaded);
    place.ariaBusy = "false";
  });
  return place;
}

/**
 * A list that gets its further pages on request.
 * @template T
 * @param {{results: T[], cursor?: string}} first
 * @param {(after: string) => Promise<{results: T[], cursor?: string}>} next
 * @param {(item: T) => HTMLLIElement} row
 */
export function pagedList(first, next, row) {
  const list = h("ul", { class: "rows" }, first.results.map(row));
  let cursor = first.cursor;
  const more = workButton("Show more", async () => {
    const page = await next(cursor ?? "");
    const rows = page.results.map(row);
    list.append(...rows);
    rows[0]?.querySelector("a")?.focus();
    cursor = page.cursor;
    if (!cursor) more.remove();
  });
  return h("div", { class: "paged" }, list, cursor && more);
}

/**
 * Says briefly what has just happened.
 * @param {string} text
 */
export function announce(text) {
  const message = h("p", {}, text);
  fill(byId("announcement"), message);
  setTimeout(() => message.remove(), ANNOUNCEMENT_MS);
}
