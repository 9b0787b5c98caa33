// What an editor can do to a document. Each action asks first, and names the version that was on the screen.

/** @import { Doc, Revision, Systemdata } from "../types.js" */
/** @import { OpenDocument } from "./document-view.js" */
import { ApiError, request } from "../api.js";
import { address, go, refresh } from "../navigation.js";
import { ask } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { momentText } from "../ui/format.js";
import { announce, button, checkbox, field, muted } from "../ui/parts.js";
import { isEmbargoed } from "./summary.js";
import { correctCopies } from "./title-copies.js";

const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

/** @param {OpenDocument} open */
export function actionButtons({ latest, hasChanges }) {
  const { systemdata } = latest;
  const isPublished = Boolean(systemdata.publicationId);
  const hasEmbargo = isEmbargoed(systemdata.publishControl);
  return [
    button("Correct title", () => correctTitle(latest, isPublished && !hasChanges)),
    button("Schedule", () => schedule(systemdata)),
    hasEmbargo && button("Lift embargo", () => liftEmbargo(systemdata)),
    !hasEmbargo && !isPublished && button("Embargo", () => embargo(systemdata)),
    isPublished && button("Unpublish", () => unpublish(systemdata)),
    !hasEmbargo && !isPublished && button("Publish", () => publish(systemdata), "primary"),
    hasChanges && button("Publish changes", () => publish(systemdata), "primary"),
  ];
}

/** @param {Systemdata} systemdata @param {Revision} revision */
export function restore(systemdata, { revisionId, version }) {
  ask({
    title: `Restore version ${version}?`,
    body: muted(
      "Its title, metadata and content become the draft, as a new version. What is published stays as it is.",
    ),
    confirm: "Restore",
    act: async () => {
      await send(systemdata, [{ operation: "restoreRevision", revisionId }], `Version ${version} is restored.`);
      go(address(["documents", systemdata.documentId, "history"]));
    },
  });
}

/** @param {Systemdata} systemdata */
function publish(systemdata) {
  const keepDates = h("input", { type: "checkbox" });
  ask({
    title: "Publish this draft?",
    body: [
      muted(`Version ${systemdata.version} becomes public at once.`),
      Boolean(systemdata.publicationId) && checkbox("This is a correction: keep its dates", keepDates),
    ],
    confirm: "Publish",
    act: () =>
      send(systemdata, [{ operation: "publish", keepDates: keepDates.checked }], "The draft is published.").then(
        refresh,
      ),
  });
}

/** @param {Systemdata} systemdata */
function unpublish(systemdata) {
  ask({
    title: "Unpublish this document?",
    body: muted("It stops being public at once. The draft and its history stay."),
    confirm: "Unpublish",
    isDestructive: true,
    act: () => send(systemdata, [{ operation: "unpublish" }], "The document is no longer public.").then(refresh),
  });
}

/** @param {Doc} draft @param {boolean} mayPublish Whether the title would be all that goes public. */
function correctTitle(draft, mayPublish) {
  const { systemdata } = draft;
  const title = h("textarea", { rows: 2, required: true, dir: "auto" }, systemdata.storedTitle ?? systemdata.title);
  const alsoPublish = h("input", { type: "checkbox" });
  title.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    title.form?.requestSubmit();
  });
  ask({
    title: "Correct the title",
    body: [
      field("Title", title),
      muted("A headline or a title in the metadata is corrected too, if it has the same text."),
      systemdata.storedTitle !== undefined && muted("This content type makes the title that it shows from a pattern."),
      mayPublish && checkbox("Publish the correction now", alsoPublish),
    ],
    confirm: "Save",
    act: () => {
      // Pasted text can bring line breaks along.
      const value = title.value.trim().replace(/\s*\n\s*/g, " ");
      const commands = [
        { operation: "setTitle", value },
        ...correctCopies(draft, value),
        alsoPublish.checked && { operation: "publish", keepDates: true },
      ];
      return send(systemdata, commands, "The title is saved.").then(refresh);
    },
  });
}

/** @param {Systemdata} systemdata */
function schedule(systemdata) {
  const start = timeInput(systemdata.publishControl?.publishSchedule?.date);
  const end = timeInput(systemdata.publishControl?.unpublishSchedule?.date);
  ask({
    title: "Schedule",
    body: [
      field("Publish at", start),
      field("Unpublish at", end),
      muted(`Times are in ${ZONE}. Empty a field to cancel its schedule.`),
    ],
    confirm: "Save",
    act: async () => {
      // Cancelling comes first, so that a new date is never checked against one that is about to go.
      const isChanged = start.value !== start.defaultValue || end.value !== end.defaultValue;
      const commands = [
        start.defaultValue && { operation: "cancelPublishSchedule" },
        end.defaultValue && { operation: "cancelUnpublishSchedule" },
        end.value && { operation: "addUnpublishSchedule", date: instantOf(end) },
        start.value && { operation: "addPublishSchedule", date: instantOf(start) },
      ];
      if (isChanged) await send(systemdata, commands, "The schedule is saved.").then(refresh);
    },
  });
}

/** @param {Systemdata} systemdata */
function embargo(systemdata) {
  const reason = h("input", { maxlength: 1000 });
  const until = timeInput();
  ask({
    title: "Set an embargo",
    body: [
      muted("No editor, import or schedule can publish the document while the embargo holds."),
      field("Reason", reason),
      field("Until", until),
      muted(`Times are in ${ZONE}. Without one, the embargo holds until it is lifted.`),
    ],
    confirm: "Set embargo",
    act: async () => {
      const command = { operation: "setEmbargo", reason: reason.value || undefined, until: instantOf(until) };
      await send(systemdata, [command], "The embargo is set.").then(refresh);
    },
  });
}

/** @param {Systemdata} systemdata */
function liftEmbargo(systemdata) {
  ask({
    title: "Lift the embargo?",
    body: muted("The document can then be published."),
    confirm: "Lift embargo",
    act: () => send(systemdata, [{ operation: "removeEmbargo" }], "The embargo is lifted.").then(refresh),
  });
}

/**
 * @param {Systemdata} systemdata
 * @param {(object | false | "")[]} commands Only the objects are sent.
 * @param {string} success
 */
async function send({ documentId, version }, commands, success) {
  const body = { version, commands: commands.filter(Boolean) };
  const response = await request(`documents/${documentId}/commands`, { method: "PATCH", body }).catch(inEditorsWords);
  announce([success, ...JSON.parse(response.headers.get("X-Warnings") ?? "[]")].join(" "));
}

/**
 * The API numbers the command that it refuses, and gives times in UTC.
 * @param {unknown} error @returns {never}
 */
function inEditorsWords(error) {
  if (error instanceof ApiError) {
    error.message = error.message
      .replace(/^(Command at index \d+ failed|commands\.\d+\.\w+): /, "")
      .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) => momentText(new Date(time)));
  }
  throw error;
}

/** @param {string} [instant] */
function timeInput(instant) {
  const date = instant && new Date(instant);
  const value = date && new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  return h("input", { type: "datetime-local", value, max: "9999-12-31T23:59", "data-instant": instant });
}

/**
 * A time that the user left alone keeps its seconds, which the field doesn't show.
 * @param {HTMLInputElement} input
 */
function instantOf({ value, defaultValue, dataset }) {
  if (value === defaultValue) return dataset.instant;
  if (!value) return undefined;
  const date = new Date(value);
  // A slip such as the year 30 for 2030 would publish at once, or set an embargo that has already ended.
  if (date < new Date()) throw new Error(`${momentText(date)} has passed. Choose a later time.`);
  return date.toISOString();
}
