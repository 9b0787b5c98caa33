// The search box and its filters.

/** @import { Job } from "../types.js" */
/** @import { Criteria } from "./query.js" */
import { json } from "../api.js";
import { may } from "../session.js";
import { fill, h } from "../ui/dom.js";
import { field, select } from "../ui/parts.js";

const TYPING_PAUSE_MS = 250;
const STATES = [
  ["", "Any"],
  ["published", "Published"],
  ["draft", "Not published"],
  ["embargoed", "Embargoed"],
];
const SORTS = [
  ["", "Most relevant"],
  ["newest", "Newest first"],
  ["oldest", "Oldest first"],
];

/** @param {Criteria} criteria @param {AbortSignal} signal @param {(criteria: Criteria) => void} onChange */
export async function searchForm(criteria, signal, onChange) {
  const { q, type = "", system, state = "", from, to, sort = "" } = criteria;
  const placeholder = may("drafts:read")
    ? 'Search for words, an "exact phrase" or an external id'
    : 'Search for words or an "exact phrase"';
  const systems = systemSuggestions(signal);
  const form = h(
    "form",
    { class: "search", role: "search" },
    h("input", { type: "search", name: "q", value: q, placeholder, "aria-label": "Search" }),
    h(
      "div",
      { class: "filters" },
      field("Type", await typeControl(type, signal)),
      may("drafts:read") && [
        field("System", h("input", { name: "system", value: system, list: systems.id, placeholder: "Any" })),
        field("State", select("state", STATES, state)),
      ],
      field("Order", select("sort", SORTS, sort)),
      field("From", h("input", { type: "date", name: "from", value: from, max: "9999-12-31" })),
      field("To", h("input", { type: "date", name: "to", value: to, max: "9999-12-31" })),
    ),
    systems,
    // A form of several fields needs a button for Enter to submit it.
    h("button", { hidden: true }, "Search"),
  );

  let timer = 0;
  const changeIn = (/** @type {number} */ delay) => {
    clearTimeout(timer);
    timer = window.setTimeout(() => {
      const values = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
      if (!signal.aborted) onChange(Object.fromEntries(values));
    }, delay);
  };
  form.addEventListener("input", () => changeIn(TYPING_PAUSE_MS));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    changeIn(0);
  });
  return form;
}

/** @param {string} chosen @param {AbortSignal} signal */
async function typeControl(chosen, signal) {
  if (!may("read")) return h("input", { name: "type", value: chosen, placeholder: "Any" });
  /** @type {{contentTypes?: {handle: string}[]}} */
  const { contentTypes = [] } = await json("projectConfig", { signal });
  const handles = new Set(["", ...contentTypes.map(({ handle }) => handle), chosen]);
  const options = [...handles].map((handle) => [handle, handle || "Any"]);
  return select("type", options, chosen);
}

/**
 * The systems of the latest imports. The field works without them, so a failure is not reported.
 * @param {AbortSignal} signal
 */
function systemSuggestions(signal) {
  const list = h("datalist", { id: "systems" });
  const suggest = (/** @type {{results: Job[]}} */ { results }) => {
    const names = [...new Set(results.map((job) => job.systemName))];
    fill(list, ...names.map((value) => h("option", { value })));
  };
  if (may("write")) json("import/jobs", { signal }).then(suggest, () => {});
  return list;
}
