// One media entry: what it shows, where it is used, and revoking it.

/** @import { MediaEntry, Visit } from "../types.js" */
import { json, request } from "../api.js";
import { metadataRows } from "../documents/metadata.js";
import { referrers } from "../documents/referrers.js";
import { address, refresh } from "../navigation.js";
import { may } from "../session.js";
import { ask } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { capitalised, moment, size } from "../ui/format.js";
import { announce, badge, button, byline, card, facts, field, later, muted, notice, pageHead } from "../ui/parts.js";
import { picture } from "./gallery.js";

/** @param {Visit} visit */
export async function render({ params: [id], signal }) {
  /** @type {MediaEntry} */
  const entry = await json(`mediaLibrary/${id}`, { signal });
  const { asset, state } = entry;
  const usedIn = (/** @type {string} */ route) => later(referrers(`mediaLibrary/${id}/${route}`, "None.", signal));
  const action =
    state === "revoked" ? button("Serve again", () => unrevoke(entry)) : button("Revoke", () => revoke(entry));
  return h(
    "div",
    { class: "stack" },
    pageHead(asset.filename, {
      back: ["Media", address(["media"])],
      below: h(
        "div",
        { class: "status-line" },
        badge(capitalised(state), state === "active" ? "good" : "bad"),
        byline(entry.mediaType, asset.width && `${asset.width} × ${asset.height}`, size(asset.size)),
      ),
      actions: may("write") && action,
    }),
    state === "revoked" &&
      notice("bad", "Its address is no longer served", entry.revokeNote ? `: ${entry.revokeNote}` : "."),
    state === "invalid" && notice("bad", "Its address is not served, because its metadata marks it as invalid."),
    h(
      "div",
      { class: "columns" },
      h("div", { class: "stack" }, picture(entry, 1200, asset.filename), card("Details", details(entry))),
      h(
        "div",
        { class: "stack" },
        card("Publications that use it", usedIn("incomingDocumentReferences")),
        may("drafts:read") && card("Drafts that use it", usedIn("incomingDraftReferences")),
      ),
    ),
  );
}

/** @param {MediaEntry} entry */
function details({ id, systemName, externalId, createdAt, state, asset, metadata }) {
  const original = h("a", { href: asset.url, target: "_blank", rel: "noopener" }, "Open the original");
  return facts([
    ["Media id", id],
    ["System", systemName],
    ["External id", externalId],
    ["Added", moment(createdAt)],
    ["File", state === "active" && original],
    ...metadataRows(metadata),
  ]);
}

/** @param {MediaEntry} entry */
function revoke(entry) {
  const note = h("input");
  ask({
    title: "Revoke this entry?",
    body: [
      muted("Its file stops being served, in every document that uses it. Caches may keep it for five more minutes."),
      field("Note", note),
    ],
    confirm: "Revoke",
    isDestructive: true,
    act: () => patch(entry, { operation: "revokeAsset", note: note.value || undefined }, "The entry is revoked."),
  });
}

/** @param {MediaEntry} entry */
function unrevoke(entry) {
  ask({
    title: "Serve this entry again?",
    body: muted("Its file shows again in every document that uses it."),
    confirm: "Serve again",
    act: () => patch(entry, { operation: "unrevokeAsset" }, "The entry is served again."),
  });
}

/** @param {MediaEntry} entry @param {object} change @param {string} success */
async function patch({ id, version }, change, success) {
  await request(`mediaLibrary/${id}`, { method: "PATCH", body: { version, patches: [change] } });
  announce(success);
  refresh();
}
