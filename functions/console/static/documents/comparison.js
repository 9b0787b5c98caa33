// Shows how two revisions differ.

/** @import { Component, Doc } from "../types.js" */
/** @import { Run } from "./diff.js" */
import { h } from "../ui/dom.js";
import { count, valueText } from "../ui/format.js";
import { muted } from "../ui/parts.js";
import { diffLines } from "./diff.js";
import { parseInert } from "./preview.js";

/** @param {Doc} before @param {Doc} after */
export function comparison(before, after) {
  const section = (/** @type {string} */ name, /** @type {(doc: Doc) => string[]} */ linesOf) => {
    const blocks = diffLines(linesOf(before), linesOf(after));
    if (blocks.every((block) => "same" in block)) return undefined;
    const shown = blocks.flatMap((block) => ("same" in block ? unchanged(block.same) : changed(block.words)));
    return h("section", { class: "difference" }, h("h3", {}, name), shown);
  };
  const sections = [
    section("Title", ({ systemdata }) => [systemdata.storedTitle ?? systemdata.title]),
    section("Metadata", metadataLines),
    section("Text", (doc) => components(doc.content).flatMap(textLines)),
    section("Formatting, links and media", (doc) => components(doc.content).flatMap(formLines)),
  ].filter(Boolean);
  return sections.length ? sections : muted("The title, metadata and content are the same in both.");
}

/** @param {Doc} doc */
function metadataLines({ metadata, translations = [] }) {
  return [{ locale: "", metadata }, ...translations].flatMap(({ locale, metadata }) =>
    Object.entries(metadata)
      .map(([name, value]) => `${name}${locale && ` (${locale})`}: ${valueText(value)}`)
      .sort(),
  );
}

/** @param {Component[]} content @returns {Component[]} */
function components(content) {
  return content.flatMap((one) => [one, ...components(Object.values(one.containers ?? {}).flat())]);
}

/** @param {Component} component */
function textLines({ content = {} }) {
  const texts = Object.values(content).filter((value) => typeof value === "string");
  return texts.map(wordsIn).filter((text) => text.trim());
}

/** @param {string} markup */
function wordsIn(markup) {
  if (!/[<&]/.test(markup)) return markup;
  const { body } = parseInert(markup);
  for (const element of body.querySelectorAll("br, p, div, li, td, th, dt, dd")) element.after(" ");
  return body.textContent ?? "";
}

/**
 * All of a component but its words, so that no change goes unseen. A plain paragraph has no such line.
 * @param {Component} component
 */
function formLines({ component, content = {}, styles, conditions }) {
  /** @type {Record<string, unknown>} */
  const parts = { ...content, styles, conditions };
  const values = Object.entries(parts).flatMap(([name, value]) => {
    const form = typeof value === "string" ? value.match(/<[^/>][^>]*>/g)?.join(" ") : JSON.stringify(value);
    return form ? [`${name}: ${form}`] : [];
  });
  return values.length || component !== "paragraph" ? [[component, ...values].join(" · ")] : [];
}

/**
 * Of a long stretch, only the lines next to a change.
 * @param {string[]} lines
 */
function unchanged(lines) {
  const line = (/** @type {string} */ text) => h("p", { class: "unchanged", dir: "auto" }, text);
  if (lines.length <= 3) return lines.map(line);
  const gap = h("p", { class: "gap" }, count(lines.length - 2, "unchanged line"));
  return [line(lines[0]), gap, line(lines[lines.length - 1])];
}

/** @param {Run[]} runs */
function changed(runs) {
  const pieces = runs.map(({ kind, items }) =>
    kind === "same" ? items.join("") : h(kind === "added" ? "ins" : "del", {}, items.join("")),
  );
  return h("p", { dir: "auto" }, pieces);
}
