// Media entries as pictures.

/** @import { Doc, MediaEntry } from "../types.js" */
import { json } from "../api.js";
import { address } from "../navigation.js";
import { h } from "../ui/dom.js";
import { capitalised } from "../ui/format.js";
import { pictureAddress } from "./assets.js";

const MOST_ENTRIES = 100;

/**
 * The entries that some documents use.
 * @param {Doc[]} documents @param {AbortSignal} signal
 * @returns {Promise<MediaEntry[]>}
 */
export async function mediaIn(documents, signal) {
  const references = documents.flatMap((doc) => doc.references).filter(({ type }) => ["image", "video"].includes(type));
  const ids = [...new Set(references.map(({ id }) => id))].slice(0, MOST_ENTRIES).join(",");
  return ids ? (await json("mediaLibrary", { query: { ids }, signal })).results : [];
}

/**
 * The image or, if there is none to show, a word on why.
 * @param {MediaEntry} entry @param {number} width @param {string} alt
 */
export function picture({ state, asset }, width, alt) {
  const src = state === "active" && asset.mimeType.startsWith("image/") && pictureAddress(asset.url, width);
  const standIn = state === "active" ? asset.mimeType : capitalised(state);
  return h("div", { class: "picture" }, src ? h("img", { src, alt, loading: "lazy" }) : standIn);
}

/** @param {MediaEntry[]} entries */
export function gallery(entries) {
  const tile = (/** @type {MediaEntry} */ entry) =>
    h("li", {}, h("a", { href: address(["media", entry.id]) }, picture(entry, 400, ""), entry.asset.filename));
  return h("ul", { class: "gallery" }, entries.map(tile));
}
