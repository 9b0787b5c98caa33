// The addresses of the media library's assets.

import { ROOT } from "../api.js";
import { signedIn } from "../session.js";

/**
 * The key and the entry's id in an asset's address, if it is one of this project's.
 * @param {string} url
 */
export function parseAsset(url) {
  const [, key, project, mediaId] = /\/media\/(([\w-]+)\/[0-9a-f]{8}\/([\w-]+)\/[\w.]+)(?:\?|$)/.exec(url) ?? [];
  return key && project === signedIn()?.project ? { key, mediaId } : undefined;
}

/**
 * A scaled picture, at the address that the console came from: the stack may know itself by another name.
 * @param {string} url @param {number} width
 */
export function pictureAddress(url, width) {
  const asset = parseAsset(url);
  return asset && new URL(`media/${asset.key}?w=${width}`, ROOT).href;
}
