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
  // A preview may have a headline of its own, which would hide this difference.
  const titlesDiffer = Boolean(draft && publication && draft.systemdata.title !== publication.systemdata.title);
  return h(
    "div",
    { class: "columns" },
    draft && pane("Draft", ["Changed ", moment(draft.systemdata.updatedAt)], draft, titlesDiffer),
    may("read") && pane("Publication", publishedAt && ["Published ", moment(publishedAt)], publication, titlesDiffer),
  );
}

/** @param {string} label @param {Child} when @param {Doc | undefined} doc @param {boolean} withTitle */
function pane(label, when, doc, withTitle) {
  const title = doc && withTitle && h("p", { class: "own-title" }, "Title: ", h("bdi", {}, doc.systemdata.title));
  return h(
    "section",
    { class: "card flush pane" },
    h("div", { class: "pane-head" }, h("h2", {}, label), muted(when), title),
    doc
      ? previewFrame(`Preview of the ${label.toLowerCase()}`, titleOf(doc.systemdata), doc.html)
      : h("div", { class: "empty" }, muted("Nothing of this document is public.")),
  );
}
