// The list of documents, with its search box and filters.

/** @import { Visit } from "../types.js" */
/** @import { Criteria } from "./query.js" */
import { json, pause } from "../api.js";
import { howToImport } from "../imports/how-to.js";
import { address } from "../navigation.js";
import { may } from "../session.js";
import { fill, h } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { muted, pagedList, pageHead, problem } from "../ui/parts.js";
import { searchParameters } from "./query.js";
import { searchForm } from "./search-form.js";
import { documentRow, search } from "./summary.js";

const PAGE_SIZE = 25;
const INDEX_WAIT_SECONDS = 2;

/** @param {Visit} visit */
export async function render({ query, signal }) {
  const total = h("p", { class: "muted", role: "status" }, "Searching…");
  const results = h("div", { class: "stack" });
  let latest = new AbortController();
  signal.addEventListener("abort", () => latest.abort());

  /** @param {Criteria} criteria */
  async function update(criteria) {
    latest.abort();
    latest = new AbortController();
    const thisSearch = latest.signal;
    results.ariaBusy = "true";
    const { summary, content } = await find(criteria, thisSearch, (text) => fill(total, text)).catch((error) => ({
      summary: "",
      content: problem(error),
    }));
    if (thisSearch.aborted) return;
    fill(total, summary);
    fill(results, content);
    results.ariaBusy = "false";
  }

  // The browser's Back button leads to the result that was opened.
  const links = () => [...results.querySelectorAll("a")];
  results.addEventListener("click", ({ target }) => {
    if (target instanceof HTMLAnchorElement) history.replaceState({ opened: links().indexOf(target) }, "");
  });

  const criteria = Object.fromEntries(query);
  const firstSearch = update(criteria);
  const form = await searchForm(criteria, signal, (changed) => {
    history.replaceState(null, "", address(["documents"], changed));
    update(changed);
  });
  firstSearch.then(() => requestAnimationFrame(() => links()[history.state?.opened]?.focus()));
  return h("div", { class: "stack" }, pageHead("Documents", { actions: total }), form, results);
}

/** @param {Criteria} criteria @param {AbortSignal} signal @param {(text: string) => void} report */
async function find(criteria, signal, report) {
  const parameters = { ...searchParameters(criteria, may("drafts:read")), highlight: true, limit: PAGE_SIZE };
  const isUnfiltered = !parameters.search && !parameters.filters;
  let [page, withThatId] = await Promise.all([search(parameters, signal), withExternalId(criteria, signal)]);
  // Just after a first import, the documents are there and the search index has none of them.
  while (isUnfiltered && !page.total && (await hasDrafts(signal))) {
    report("The search index is catching up…");
    await pause(INDEX_WAIT_SECONDS, signal);
    page = await search(parameters, signal);
  }
  if (isUnfiltered && !page.total) {
    return { summary: "", content: howToImport(may("drafts:read") ? "No documents yet" : "Nothing is published yet") };
  }

  const next = (/** @type {string} */ after) => search({ ...parameters, after }, signal);
  while (page.cursor && page.results.length <= history.state?.opened) {
    const further = await next(page.cursor);
    page = { ...page, cursor: further.cursor, results: [...page.results, ...further.results] };
  }

  const listed = new Set(page.results.map((result) => result.systemdata.documentId));
  const byId = withThatId
    .filter(({ systemdata }) => !listed.has(systemdata.documentId))
    .map(({ systemdata }) => ({ systemdata, highlight: "Has this external id." }));
  const found = (page.total ?? 0) + byId.length;
  const first = { ...page, results: [...byId, ...page.results] };
  return {
    summary: count(found, "document"),
    content: found ? h("div", { class: "card flush" }, pagedList(first, next, documentRow)) : nothingFound(),
  };
}

/**
 * The drafts whose external id is what was typed, and that pass the filters.
 * @param {Criteria} criteria @param {AbortSignal} signal
 */
async function withExternalId({ q, ...filters }, signal) {
  return q && may("drafts:read") ? (await search(searchParameters(filters, true, q), signal)).results : [];
}

/** @param {AbortSignal} signal */
async function hasDrafts(signal) {
  return may("drafts:read") && (await json("documents", { query: { limit: 1 }, signal })).results.length > 0;
}

function nothingFound() {
  return h(
    "div",
    { class: "card empty" },
    h("h2", {}, "Nothing matches"),
    muted("Try fewer words or filters. A change takes a few seconds to be found."),
    h("a", { href: address(["documents"]) }, "Show all documents"),
  );
}
