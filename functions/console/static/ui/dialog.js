// Asks before anything is changed.

/** @import { Child } from "./dom.js" */
import { ApiError } from "../api.js";
import { refresh } from "../navigation.js";
import { fill, h } from "./dom.js";
import { announce, button, messageOf, problem } from "./parts.js";

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {Child} body
 * @property {string} confirm The label of the button that acts.
 * @property {() => Promise<unknown>} act If it throws, the dialog stays open with the reason and what was typed.
 * @property {boolean} [isDestructive]
 * @property {Promise<boolean>} [isPossible] The button waits for this.
 */

/** @param {Question} question */
export function ask({ title, body, confirm, act, isDestructive, isPossible }) {
  const feedback = h("div");
  const submit = h("button", { class: isDestructive ? "danger" : "primary", disabled: Boolean(isPossible) }, confirm);
  const close = button("Close", () => dialog.close());
  const heading = h("h2", { id: "question" }, title);
  const form = h("form", { class: "stack" }, heading, body, feedback, h("div", { class: "actions" }, close, submit));
  const dialog = h("dialog", { "aria-labelledby": heading.id }, form);

  const explain = (/** @type {unknown} */ error) =>
    fill(feedback, isConflict(error) ? conflict(error) : problem(error));
  isPossible?.then((answer) => submit.toggleAttribute("disabled", !answer), explain);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (submit.ariaDisabled === "true") return;
    submit.ariaDisabled = "true";
    await act().then(
      () => dialog.close(),
      (error) => (dialog.open ? explain(error) : announceFailure(error)),
    );
    submit.ariaDisabled = "false";
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * For a dialog that was closed while it waited. If closing it stopped the work, that is no failure.
 * @param {unknown} error
 */
function announceFailure(error) {
  if (!(error instanceof DOMException && error.name === "AbortError"))
    announce(`That didn't work: ${messageOf(error)}`);
}

/** @param {unknown} error @returns {error is ApiError} */
const isConflict = (error) => error instanceof ApiError && error.status === 409;

/** @param {ApiError} error */
function conflict({ details: { expectedVersion, currentVersion }, message }) {
  const cause = currentVersion
    ? `Someone else has changed this: you opened version ${expectedVersion}, and it is now at version ${currentVersion}.`
    : message;
  return h(
    "div",
    { class: "notice warn stack", role: "alert" },
    h("strong", {}, "Conflict: nothing was changed"),
    h("p", {}, cause),
    h("div", {}, button("Load the latest", refresh)),
  );
}
