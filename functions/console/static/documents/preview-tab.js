// The draft beside the publication.

/** @import { Doc } from "../types.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { OpenDocument } from "./document-view.js" */
import { may } from "../session.js";
import { h } from "../ui/dom.js";
import { moment } from "../ui/format.js";
import { muted } from "../ui/parts.js";
import { previewFrame } from "./preview.js";
import { titleOf } from "./summary.js";

/** @param {OpenDocument} open */
export async function render({ draft, publication }) {
  const publishedAt = publication?.systemdata.lastPublicationDate;
  return h(
    "div",
    { class: "columns" },
    draft && pane("Draft", ["Changed ", moment(draft.systemdata.updatedAt)], draft),
    may("read") && pane("Publication", publishedAt && ["Published ", moment(publishedAt)], publication),
  );
}

/** @param {string} label @param {Child} when @param {Doc} [doc] */
function pane(label, when, doc) {
  return h(
    "section",
    { class: "card flush pane" },
    h("div", { class: "pane-head" }, h("h2", {}, label), muted(when)),
    doc
      ? previewFrame(`Preview of the ${label.toLowerCase()}`, titleOf(doc.systemdata), doc.html)
      : h("div", { class: "empty" }, muted("Nothing of this document is public.")),
  );
}
