// The console's addresses. They are in the fragment, so the stack serves one page and never sees them.

/**
 * @param {(string | number)[]} segments
 * @param {Record<string, string | number | undefined>} [query] Empty values are left out.
 */
export function address(segments, query = {}) {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return `#/${segments.map(encodeURIComponent).join("/")}${given.length ? `?${new URLSearchParams(given)}` : ""}`;
}

/** The path, still percent-encoded, and the query of the present address. */
export function here() {
  const [path = "", ...query] = location.hash.replace(/^#\/?/, "").split("?");
  return { path, query: new URLSearchParams(query.join("?")) };
}

/** Shows the present view afresh. */
export function refresh() {
  dispatchEvent(new Event("refresh"));
}

/** @param {string} target */
export function go(target) {
  if (location.hash === target) refresh();
  else location.hash = target;
}
