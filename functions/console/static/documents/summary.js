// A document in a few words: its title, its state, and its row in a list.

/** @import { Doc, Page, PublishControl, Systemdata } from "../types.js" */
import { json } from "../api.js";
import { address } from "../navigation.js";
import { may } from "../session.js";
import { h } from "../ui/dom.js";
import { day } from "../ui/format.js";
import { badge, byline } from "../ui/parts.js";

/** @type {Record<string, string>} */
const ESCAPES = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'" };

/**
 * Searches drafts or, if the token may not see those, publications.
 * @param {import("../api.js").Options["query"]} query @param {AbortSignal} signal
 * @returns {Promise<Page<Doc>>}
 */
export function search(query, signal) {
  const path = may("drafts:read") ? "drafts/search" : "publications/search";
  return json(path, { query: { fields: "systemdata", ...query }, signal });
}

/**
 * Titles and states for routes that give only ids, in one request. What is not indexed yet is left out.
 * @param {number[]} ids At most 100. @param {AbortSignal} signal
 */
export async function withIds(ids, signal) {
  const filters = JSON.stringify({ key: "documentId", term: ids });
  return ids.length ? (await search({ filters, limit: ids.length }, signal)).results : [];
}

/**
 * A title of spaces and invisible characters would make a link that nobody can see or click.
 * @param {{title: string}} titled @param {string} [otherwise]
 */
export const titleOf = ({ title }, otherwise = "Untitled") =>
  /[^\s\p{Default_Ignorable_Code_Point}]/u.test(title) ? title : otherwise;

/** @param {PublishControl} [control] */
export function isEmbargoed({ embargo } = {}) {
  return Boolean(embargo && (!embargo.until || new Date(embargo.until) > new Date()));
}

/** @param {Systemdata} systemdata */
export function stateBadges({ publicationId, firstPublicationDate, publishControl }) {
  return h(
    "span",
    { class: "badges" },
    publicationId ? badge("Published", "good") : badge(firstPublicationDate ? "Unpublished" : "Draft"),
    isEmbargoed(publishControl) && badge("Embargoed", "bad"),
    (publishControl?.publishSchedule || publishControl?.unpublishSchedule) && badge("Scheduled", "busy"),
  );
}

/** @param {{systemdata: Systemdata, highlight?: string}} result */
export function documentRow({ systemdata, highlight }) {
  const { documentId, contentType, systemName, visiblePublicationDate, updatedAt } = systemdata;
  return h(
    "li",
    {},
    h(
      "div",
      {},
      h("a", { class: "headline", href: address(["documents", documentId]), dir: "auto" }, titleOf(systemdata)),
      highlight !== systemdata.title && highlight && h("p", { class: "passage", dir: "auto" }, marked(highlight)),
      byline(day(visiblePublicationDate ?? updatedAt), contentType, systemName),
    ),
    stateBadges(systemdata),
  );
}

/**
 * A highlight is escaped text with `<mark>` tags. It is taken apart, so that no HTML parser sees it.
 * @param {string} highlight
 */
function marked(highlight) {
  return highlight.split(/<\/?mark>/).map((piece, index) => {
    const text = piece.replace(/&#?\w+;/g, (escaped) => ESCAPES[escaped] ?? escaped);
    return index % 2 ? h("mark", {}, text) : text;
  });
}
