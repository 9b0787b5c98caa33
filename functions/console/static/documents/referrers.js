// The documents that refer to a document or a media entry.

/** @import { Page } from "../types.js" */
import { json } from "../api.js";
import { muted, pagedList } from "../ui/parts.js";
import { documentRow, withIds } from "./summary.js";

const PAGE_SIZE = 25;

/** @param {string} path A route of incoming references. @param {string} ifNone @param {AbortSignal} signal */
export async function referrers(path, ifNone, signal) {
  /** @param {string} [after] */
  async function page(after) {
    /** @type {Page<{id: number}>} */
    const { results, cursor } = await json(path, { query: { after, limit: PAGE_SIZE }, signal });
    const ids = results.map(({ id }) => id);
    return { results: await withIds(ids, signal), cursor };
  }
  const first = await page();
  return first.results.length || first.cursor ? pagedList(first, page, documentRow) : muted(ifNone);
}
