// Turns the search form's values into the parameters of a search route.

/** @typedef {Partial<Record<"q" | "type" | "system" | "state" | "from" | "to" | "sort", string>>} Criteria */

const SORTS = new Map([
  ["newest", "-visiblePublicationDate"],
  ["oldest", "visiblePublicationDate"],
]);

/**
 * An address can hold values that the form can't show. Those are ignored, so that the results agree with the form.
 * @param {Criteria} criteria
 * @param {boolean} ofDrafts Publications have no system, state or time of change.
 * @param {string} [externalId] Only the drafts that have it.
 */
export function searchParameters({ q, type, system, state, from, to, sort }, ofDrafts, externalId) {
  const filters = [
    externalId && { key: "externalId", term: externalId },
    type && { key: "contentType", term: type },
    ofDrafts && system && { key: "systemName", term: system },
    ofDrafts && state && stateFilter(state),
    dateFilter(from, to, ofDrafts),
  ].filter(Boolean);
  const usualSort = q ? "relevance" : ofDrafts ? "-updatedAt" : undefined;
  return {
    search: q,
    filters: filters.length ? JSON.stringify(filters) : undefined,
    sort: SORTS.get(sort ?? "") ?? usualSort,
  };
}

/** @param {string} state */
function stateFilter(state) {
  if (state === "published" || state === "draft") return { key: "isPublished", term: state === "published" };
  if (state !== "embargoed") return undefined;
  const hasEnded = { key: "publishControl.embargo.until", range: { lte: new Date().toISOString() } };
  return { and: [{ key: "publishControl.embargo.enforced", term: true }, { not: hasEnded }] };
}

/**
 * Goes by the date that a result shows: when it was published or, if it never was, last changed.
 * @param {string | undefined} from @param {string | undefined} to @param {boolean} ofDrafts
 */
function dateFilter(from, to, ofDrafts) {
  const range = { gte: instant(from, "00:00:00"), lte: instant(to, "23:59:59.999") };
  if (!range.gte && !range.lte) return undefined;
  const published = { key: "visiblePublicationDate", range };
  const changed = {
    and: [
      { key: "visiblePublicationDate", exists: false },
      { key: "updatedAt", range },
    ],
  };
  return ofDrafts ? { or: [published, changed] } : published;
}

/**
 * Undefined if there is no such day, or if the time zone moves it out of the years that the API takes.
 * @param {string | undefined} day @param {string} time
 */
function instant(day, time) {
  const date = new Date(`${day}T${time}`);
  const year = date.getUTCFullYear();
  return date.getDate() === Number(day?.slice(8)) && year >= 1 && year <= 9999 ? date.toISOString() : undefined;
}
