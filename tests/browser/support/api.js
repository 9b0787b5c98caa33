// The API, for arranging what a test needs and checking what the console did. Tests keep apart by their system name.

import { expect } from "@playwright/test";

export const paragraph = (text) => ({ component: "paragraph", content: { text } });

export const entry = (id, fields = {}) => ({ id, checksum: "1", title: id, contentType: "article", ...fields });

export const PUBLISHED = { flags: { autoPublish: true } };

export class Api {
  constructor({ url, token }, system) {
    Object.assign(this, { url, token, system });
  }

  /** A path without a leading slash is one of the documents API. Returns the JSON answer, and null for a 404. */
  async send(method, path, body) {
    const isBytes = Buffer.isBuffer(body);
    const response = await fetch(this.url + (path.startsWith("/") ? path : `/api/2026-11/${path}`), {
      method,
      headers: {
        Authorization: `Bearer ${this.token}`,
        "Content-Type": isBytes ? "application/octet-stream" : "application/json",
      },
      body: isBytes ? body : JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok && response.status !== 404) throw new Error(`${method} ${path}: ${response.status} ${text}`);
    return response.ok ? JSON.parse(text || "{}") : null;
  }

  async startImport(documents, envelope = {}) {
    return (await this.send("POST", "import/documents", { systemName: this.system, documents, ...envelope })).id;
  }

  /** Returns the documents' ids. */
  async import(documents, envelope) {
    const id = await this.startImport(documents, envelope);
    const status = () => this.send("GET", `import/documents/status?id=${id}`);
    await expect.poll(async () => (await status()).finished, { intervals: [100] }).toBe(true);
    return (await status()).logs.map((log) => log.document_id);
  }

  /** Waits until a search finds that many of the test's documents. */
  async indexed(total) {
    const filters = encodeURIComponent(JSON.stringify({ key: "systemName", term: this.system }));
    const search = async () => (await this.send("GET", `drafts/search?fields=id&filters=${filters}`)).total;
    await expect(async () => expect(await search()).toBe(total)).toPass({ intervals: [200] });
  }

  edit(id, ...commands) {
    return this.send("PATCH", `documents/${id}/commands`, { commands });
  }

  draft(id) {
    return this.send("GET", `documents/${id}/latestDraft`);
  }

  publication(id) {
    return this.send("GET", `documents/${id}/latestPublication`);
  }
}
