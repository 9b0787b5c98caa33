// Finds a media entry. The library has no listing, so what the latest documents use stands in for one.

/** @import { MediaEntry, Visit } from "../types.js" */
import { json } from "../api.js";
import { search } from "../documents/summary.js";
import { address, go } from "../navigation.js";
import { may } from "../session.js";
import { fill, h } from "../ui/dom.js";
import { card, field, later, muted, pageHead, problem } from "../ui/parts.js";
import { parseAsset } from "./assets.js";
import { gallery, mediaIn } from "./gallery.js";

const LATEST_DOCUMENTS = 50;

/** @param {Visit} visit */
export async function render({ signal }) {
  const name = h("input", { required: true });
  const system = h("input", { placeholder: "For an external id" });
  const feedback = h("div");
  const form = h(
    "form",
    { class: "lookup", role: "search" },
    field("Media id, address or external id", name),
    field("System", system),
    h("button", { class: "primary" }, "Look up"),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    lookUp(name.value.trim(), system.value.trim(), signal).then(
      (entry) => go(address(["media", entry.id])),
      (error) => fill(feedback, problem(error)),
    );
  });
  return h(
    "div",
    { class: "stack" },
    pageHead("Media"),
    form,
    feedback,
    card("In the latest documents", later(latest(signal))),
  );
}

/** @param {string} name @param {string} systemName @param {AbortSignal} signal @returns {Promise<MediaEntry>} */
async function lookUp(name, systemName, signal) {
  const id = parseAsset(name)?.mediaId;
  const query = systemName && !id ? { systemName, externalId: name } : { ids: id ?? name };
  const [entry] = (await json("mediaLibrary", { query, signal })).results;
  if (entry) return entry;
  throw new Error(
    systemName
      ? `No entry of the system "${systemName}" has that external id.`
      : "No entry has that id or address. For an external id, give its system too.",
  );
}

/** @param {AbortSignal} signal */
async function latest(signal) {
  const query = { fields: "references", limit: LATEST_DOCUMENTS, sort: may("drafts:read") ? "-updatedAt" : undefined };
  const entries = await mediaIn((await search(query, signal)).results, signal);
  if (entries.length) return gallery(entries);
  return muted("They use nothing from the library. Add pictures with ", h("code", {}, "copydesk media add"), ".");
}
