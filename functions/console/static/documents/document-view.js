// One document: its state, what can be done with it, and a tab for each side of it.

/** @import { Doc, PublishControl, Visit } from "../types.js" */
/** @import { Child } from "../ui/dom.js" */
import { ApiError, json, unlessMissing } from "../api.js";
import { address } from "../navigation.js";
import { may } from "../session.js";
import { h } from "../ui/dom.js";
import { moment } from "../ui/format.js";
import { badge, byline, later, notice, pageHead } from "../ui/parts.js";
import { actionButtons } from "./actions.js";
import { isEmbargoed, stateBadges, titleOf } from "./summary.js";

/**
 * `latest` is the draft or, if the token may not see that, the publication.
 * @typedef {{latest: Doc, draft?: Doc, publication?: Doc, hasChanges: boolean}} OpenDocument
 */

/**
 * @typedef {object} Tab
 * @property {string} name
 * @property {string} label
 * @property {boolean} [needsDraft]
 * @property {() => Promise<{render: (open: OpenDocument, visit: Visit) => Promise<Child>}>} load
 */

/** @type {Tab[]} */
const TABS = [
  { name: "", label: "Preview", load: () => import("./preview-tab.js") },
  { name: "details", label: "Details", load: () => import("./details-tab.js") },
  { name: "files", label: "Files", needsDraft: true, load: () => import("./files-tab.js") },
  { name: "history", label: "History", needsDraft: true, load: () => import("./history-tab.js") },
];

/** @param {Visit} visit */
export async function render(visit) {
  const [id = "", tabName] = visit.params;
  const open = await read(id, visit.signal);
  const tabs = TABS.filter((tab) => open.draft || !tab.needsDraft);
  const current = tabs.find((tab) => tab.name === tabName);
  if (!current) throw new ApiError(404, "A document has no such page, or this token may not see it.");

  const { systemdata } = open.latest;
  const badges = stateBadges(systemdata);
  if (open.hasChanges) badges.append(badge("Draft differs", "warn"));
  const { contentType, systemName, version } = systemdata;
  const links = tabs.map(({ name, label }) =>
    h(
      "a",
      { href: address(["documents", id, name].filter(Boolean)), "aria-current": name === tabName && "page" },
      label,
    ),
  );
  return h(
    "div",
    { class: "stack" },
    pageHead(titleOf(systemdata), {
      back: ["Documents", address(["documents"])],
      below: h(
        "div",
        { class: "status-line" },
        badges,
        byline(contentType, systemName, version && `Version ${version}`),
      ),
      actions: may("write") && actionButtons(open),
    }),
    notices(systemdata.publishControl),
    h("nav", { class: "tabs ruled", "aria-label": "This document" }, links),
    later(current.load().then((tab) => tab.render(open, visit))),
  );
}

/** @param {string} id @param {AbortSignal} signal @returns {Promise<OpenDocument>} */
async function read(id, signal) {
  // With the components that a condition hides for now, since an editor has to check those too.
  const query = { fields: "systemdata,metadata,content,translations,references,html", ignoreComponentConditions: true };
  /** @type {(Doc | undefined)[]} */
  const [draft, publication] = await Promise.all([
    may("drafts:read") ? json(`documents/${id}/latestDraft`, { query, signal }).catch(unlessMissing) : undefined,
    may("read") ? json(`documents/${id}/latestPublication`, { query, signal }).catch(unlessMissing) : undefined,
  ]);
  const latest = draft ?? publication;
  if (!latest) throw new ApiError(404, `This token can see no document with the id ${id}.`);
  return { latest, draft, publication, hasChanges: Boolean(publication && bodyOf(latest) !== bodyOf(publication)) };
}

/** @param {Doc} doc */
const bodyOf = (doc) => JSON.stringify([doc.systemdata.title, doc.metadata, doc.content, doc.translations]);

/** @param {PublishControl} [control] */
function notices(control = {}) {
  const { embargo, publishSchedule, unpublishSchedule, lastScheduleError } = control;
  const end = embargo?.until ? ["until ", moment(embargo.until)] : "until it is lifted";
  return [
    isEmbargoed(control) &&
      notice("bad", "Under embargo ", end, embargo?.reason ? [": ", h("bdi", {}, embargo.reason)] : "."),
    publishSchedule && notice("busy", "Will be published on ", moment(publishSchedule.date), "."),
    unpublishSchedule && notice("busy", "Will be unpublished on ", moment(unpublishSchedule.date), "."),
    lastScheduleError && notice("warn", `The last schedule failed: ${lastScheduleError}`),
  ];
}
