// Turns the search form's values into the parameters of a search route.

/** @typedef {Partial<Record<"q" | "type" | "system" | "state" | "from" | "to" | "sort", string>>} Criteria */

/** @type {Record<string, string>} */
const SORTS = { newest: "-visiblePublicationDate", oldest: "visiblePublicationDate" };

/** @param {Criteria} criteria @param {boolean} ofDrafts Publications have no system, state or time of change. */
export function searchParameters({ q, type, system, state, from, to, sort }, ofDrafts) {
  const filters = [
    type && { key: "contentType", term: type },
    ofDrafts && system && { key: "systemName", term: system },
    ofDrafts && state && stateFilter(state),
    (from || to) && dateFilter(from, to, ofDrafts),
  ].filter(Boolean);
  const usualSort = q ? "relevance" : ofDrafts ? "-updatedAt" : undefined;
  return {
    search: q,
    filters: filters.length ? JSON.stringify(filters) : undefined,
    sort: SORTS[sort ?? ""] ?? usualSort,
  };
}

/** @param {string} state */
function stateFilter(state) {
  if (state !== "embargoed") return { key: "isPublished", term: state === "published" };
  const hasEnded = { key: "publishControl.embargo.until", range: { lte: new Date().toISOString() } };
  return { and: [{ key: "publishControl.embargo.enforced", term: true }, { not: hasEnded }] };
}

/**
 * Goes by the date that a result shows: when it was published or, if it never was, last changed.
 * @param {string | undefined} from @param {string | undefined} to @param {boolean} ofDrafts
 */
function dateFilter(from, to, ofDrafts) {
  const range = { gte: instant(from, "00:00:00"), lte: instant(to, "23:59:59.999") };
  const published = { key: "visiblePublicationDate", range };
  const changed = {
    and: [
      { key: "visiblePublicationDate", exists: false },
      { key: "updatedAt", range },
    ],
  };
  return ofDrafts ? { or: [published, changed] } : published;
}

/** @param {string | undefined} day @param {string} time */
const instant = (day, time) => (day ? new Date(`${day}T${time}`).toISOString() : undefined);
