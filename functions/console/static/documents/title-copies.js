// An import repeats a document's title in its metadata and as its headline. A correction has to reach those too.

/** @import { Doc } from "../types.js" */
import { h } from "../ui/dom.js";
import { parseInert } from "./preview.js";

/**
 * The commands that put a new title wherever the present one is repeated exactly.
 * @param {Doc} doc @param {string} title
 */
export function correctCopies({ systemdata, metadata, content: [first] }, title) {
  const present = systemdata.storedTitle ?? systemdata.title;
  const headlines = Object.entries(first?.content ?? {}).filter(([, markup]) => isPlainly(present, markup));
  const value = h("span", {}, title).innerHTML;
  return [
    ...(metadata.title === present ? [{ operation: "setMetadataProperty", propertyName: "title", value: title }] : []),
    ...headlines.map(([directiveName]) => ({
      operation: "setEditableDirective",
      componentId: first.id,
      directiveName,
      value,
    })),
  ];
}

/**
 * Formatting or a link would be lost in a correction, so a headline that has any is no copy.
 * @param {string} text @param {unknown} markup
 */
function isPlainly(text, markup) {
  if (typeof markup !== "string") return false;
  const { body } = parseInert(markup);
  return !body.childElementCount && body.textContent === text;
}
