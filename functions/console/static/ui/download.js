// Hands the user a file.

import { h } from "./dom.js";

const KEPT_MS = 60_000;

/** @param {string} filename @param {BlobPart[]} parts */
export function download(filename, parts) {
  // With a type such as HTML, the address would be a page of the console's origin.
  const href = URL.createObjectURL(new Blob(parts, { type: "application/octet-stream" }));
  h("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}
