// A document's files, each with its versions.

/** @import { Visit } from "../types.js" */
/** @import { OpenDocument } from "./document-view.js" */
import { ApiError, json, request } from "../api.js";
import { h } from "../ui/dom.js";
import { download } from "../ui/download.js";
import { count, moment } from "../ui/format.js";
import { badge, byline, card, muted, pagedList, workButton } from "../ui/parts.js";

/** @typedef {{id: string, createdAt: string, contentsSha: string}} Version */
/** @typedef {{id: number, name: string, mimetype: string}} FileType */

const MOST_FILES = 90;
const PAGE_SIZE = 10;
// The API sends a larger piece by a redirect to S3, which is another host.
const PIECE_BYTES = 4_000_000;

/** @param {OpenDocument} open @param {Visit} visit */
export async function render({ latest: { systemdata } }, { signal }) {
  /** @type {[{items: {id: string, typeId: number}[]}, FileType[]]} */
  const [files, types] = await Promise.all([
    json(`/rest/documents/${systemdata.uuid}/files`, { query: { limit: MOST_FILES }, signal }),
    json("/rest/types", { signal }),
  ]);
  if (!files.items.length) {
    const how = muted("Attach scans, PDFs or source texts with ", h("code", {}, "copydesk upload"), ".");
    return h("div", { class: "card empty" }, h("h2", {}, "No files"), how);
  }
  const typeWith = (/** @type {number} */ id) => types.find((type) => type.id === id);
  return Promise.all(files.items.map((file) => fileCard(file.id, typeWith(file.typeId), signal)));
}

/** @param {string} id @param {FileType | undefined} type @param {AbortSignal} signal */
async function fileCard(id, type, signal) {
  async function versions(after = "0") {
    const offset = Number(after);
    /** @type {{items: Version[], total: number}} */
    const { items, total } = await json(`/rest/files/${id}/versions`, { query: { offset, limit: PAGE_SIZE }, signal });
    const results = items.map((version, index) => ({ ...version, number: total - offset - index }));
    return { results, total, cursor: offset + PAGE_SIZE < total ? String(offset + PAGE_SIZE) : undefined };
  }
  const [metadata, first] = await Promise.all([json(`/rest/files/${id}/metadata`, { signal }), versions()]);
  const filename = metadata.filename ?? type?.name ?? id;
  const row = (/** @type {Version & {number: number}} */ { id, number, createdAt, contentsSha }) =>
    h(
      "li",
      {},
      h(
        "div",
        {},
        h(
          "p",
          { class: "status-line" },
          h("strong", {}, `Version ${number}`),
          number === first.total && badge("Latest"),
        ),
        // The files API writes UTC without a zone.
        byline(moment(`${createdAt}Z`), h("code", { title: `SHA-224 ${contentsSha}` }, contentsSha.slice(0, 12))),
      ),
      workButton("Download", async () => download(filename, await contents(id))),
    );
  return card(
    filename,
    byline(type?.name, type?.mimetype, count(first.total, "version")),
    pagedList(first, versions, row),
  );
}

/** @param {string} versionId */
async function contents(versionId) {
  const pieces = [];
  for (let start = 0, total = 1; start < total; start += PIECE_BYTES) {
    const headers = { Range: `bytes=${start}-${start + PIECE_BYTES - 1}` };
    const response = await request(`/rest/versions/${versionId}/contents`, { headers }).catch((error) => {
      const isEmptyFile = error instanceof ApiError && error.status === 416 && start === 0;
      if (!isEmptyFile) throw error;
      return new Response();
    });
    pieces.push(await response.blob());
    total = Number(response.headers.get("Content-Range")?.split("/")[1] ?? 0);
  }
  return pieces;
}
