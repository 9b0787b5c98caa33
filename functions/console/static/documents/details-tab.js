// A document's metadata, where it came from, its media, and what links to it.

/** @import { Systemdata, Visit } from "../types.js" */
/** @import { OpenDocument } from "./document-view.js" */
import { gallery, mediaIn } from "../media/gallery.js";
import { address } from "../navigation.js";
import { may } from "../session.js";
import { h } from "../ui/dom.js";
import { moment } from "../ui/format.js";
import { card, facts, later, muted } from "../ui/parts.js";
import { metadataRows } from "./metadata.js";
import { referrers } from "./referrers.js";

/** @param {OpenDocument} open @param {Visit} visit */
export async function render({ latest, draft }, { signal }) {
  const { systemdata, metadata, translations = [] } = latest;
  const incoming = `${draft ? "drafts" : "documents"}/${systemdata.documentId}/incomingDocumentReferences`;
  const showMedia = async () => {
    const entries = await mediaIn([latest], signal);
    return entries.length ? gallery(entries) : muted("It uses nothing from the media library.");
  };
  return h(
    "div",
    { class: "columns" },
    h(
      "div",
      { class: "stack" },
      card("Metadata", properties(metadata)),
      translations.map((translation) => card(`Metadata (${translation.locale})`, properties(translation.metadata))),
      card("Record", record(systemdata)),
    ),
    h(
      "div",
      { class: "stack" },
      card("What links here", later(referrers(incoming, "No document links to this one.", signal))),
      may("read") && card("Media", later(showMedia())),
    ),
  );
}

/** @param {Record<string, unknown>} metadata */
function properties(metadata) {
  const rows = metadataRows(metadata);
  return rows.length ? facts(rows) : muted("None.");
}

/** @param {Systemdata} systemdata */
function record(systemdata) {
  const { systemName, firstPublicationDate, lastPublicationDate } = systemdata;
  return facts([
    ["Document id", systemdata.documentId],
    ["System", systemName && h("a", { href: address(["documents"], { system: systemName }) }, systemName)],
    ["External id", systemdata.externalId],
    ["Checksum", systemdata.checksum],
    ["First published", firstPublicationDate && moment(firstPublicationDate)],
    ["Last published", lastPublicationDate && moment(lastPublicationDate)],
    ["Changed", moment(systemdata.updatedAt)],
  ]);
}
