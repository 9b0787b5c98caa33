// A document's revisions, and the difference between any two.

/** @import { Doc, Page, Revision, Visit } from "../types.js" */
/** @import { OpenDocument } from "./document-view.js" */
import { json } from "../api.js";
import { address } from "../navigation.js";
import { may } from "../session.js";
import { fill, h } from "../ui/dom.js";
import { moment } from "../ui/format.js";
import { button, byline, card, later, muted, pagedList } from "../ui/parts.js";
import { restore } from "./actions.js";
import { comparison } from "./comparison.js";

/** @param {OpenDocument} open @param {Visit} visit */
export async function render({ latest: { systemdata } }, { query, signal }) {
  const path = `documents/${systemdata.documentId}/revisions`;
  /** @type {(after?: string) => Promise<Page<Revision>>} */
  const revisions = (after) => json(path, { query: { after, limit: 20 }, signal });
  /** @type {(id: number) => Promise<Doc>} */
  const revision = (id) => json(`${path}/${id}`, { query: { ignoreComponentConditions: true }, signal });

  const first = await revisions();
  const [newest, previous] = first.results;
  const chosen = {
    from: Number(query.get("from")) || (previous ?? newest).revisionId,
    to: Number(query.get("to")) || newest.revisionId,
  };
  const difference = h("div");

  async function compare() {
    if (!previous) return card("Difference", muted("There is only one version so far."));
    const [before, after] = await Promise.all([revision(chosen.from), revision(chosen.to)]);
    const title = `From version ${before.systemdata.version} to version ${after.systemdata.version}`;
    return card(title, comparison(before, after));
  }

  /** @param {"from" | "to"} side @param {string} label @param {Revision} revision */
  function choice(side, label, { revisionId, version }) {
    const checked = chosen[side] === revisionId;
    const radio = h("input", { type: "radio", name: side, checked, "aria-label": `${label} version ${version}` });
    radio.addEventListener("change", () => {
      chosen[side] = revisionId;
      history.replaceState(null, "", address(["documents", systemdata.documentId, "history"], chosen));
      fill(difference, later(compare()));
    });
    return h("label", { class: "check" }, radio, label);
  }

  /** @param {Revision} one */
  function row(one) {
    const mayRestore = may("write") && one.version !== systemdata.version;
    const restoring = button("Restore", () => restore(systemdata, one));
    restoring.ariaLabel = `Restore version ${one.version}`;
    return h(
      "li",
      {},
      h(
        "div",
        {},
        h("strong", {}, `Version ${one.version}`),
        byline(moment(one.createdAt), author(one)),
        previous && h("div", { class: "status-line small" }, choice("from", "From", one), choice("to", "To", one)),
      ),
      mayRestore && restoring,
    );
  }

  fill(difference, later(compare()));
  return h("div", { class: "columns with-aside" }, card("Versions", pagedList(first, revisions, row)), difference);
}

/** @param {Revision} revision */
function author({ actor: { type, id } }) {
  if (type === "import") return may("write") ? h("a", { href: address(["imports", "jobs", id]) }, "Import") : "Import";
  return type === "token" ? `Token ${id}` : "Schedule";
}
