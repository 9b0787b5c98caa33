// Metadata as people read it, of a document or a media entry.

/** @import { Child } from "../ui/dom.js" */
import { address } from "../navigation.js";
import { h } from "../ui/dom.js";
import { valueText } from "../ui/format.js";

/** @param {Record<string, unknown>} metadata @returns {[string, Child][]} */
export const metadataRows = (metadata) => Object.entries(metadata).map(([name, value]) => [name, shown(value)]);

/** @param {any} value @returns {Child} */
function shown(value) {
  if (!value || typeof value !== "object" || Array.isArray(value)) return h("bdi", {}, valueText(value));
  if (value.mediaId) return h("a", { href: address(["media", value.mediaId]) }, valueText(value.alt || value.mediaId));
  if (value.$ref === "document" && value.reference?.id) return documentLink(value.reference);
  if (value.$ref === "documents" && Array.isArray(value.references)) return value.references.map(documentLink);
  return Object.entries(value).map(([key, inner]) =>
    h("div", {}, h("span", { class: "muted" }, `${key} `), valueText(inner)),
  );
}

/** @param {{id: string}} reference */
const documentLink = ({ id }) => h("div", {}, h("a", { href: address(["documents", id]) }, `Document ${id}`));
