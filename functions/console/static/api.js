// Requests to the public API of the stack that served the console.

/** The stack's address, with any stage prefix. */
export const ROOT = new URL("..", location.href);
const VERSION = "2026-11";
const MOST_TRIES = 8;

/**
 * @typedef {object} Options
 * @property {string} [method]
 * @property {Record<string, string | number | boolean | null | undefined>} [query] Empty values are left out.
 * @property {unknown} [body] A value to send as JSON, or JSON that is text already.
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal]
 */

export class ApiError extends Error {
  /** @param {number} status @param {string} message @param {Record<string, unknown>} [details] */
  constructor(status, message, details = {}) {
    super(message);
    this.status = status;
    this.details = details;
  }
}

let token = "";

/** @param {string} value */
export function useToken(value) {
  token = value;
}

/**
 * Sends a request, and throws an ApiError unless it succeeds. A read is repeated while the API asks for patience.
 * @param {string} path Under /api/{version}/ or, with a leading slash, under the stack's address.
 * @param {Options} [options]
 */
export async function request(path, { method = "GET", query = {}, body, headers, signal } = {}) {
  const url = new URL(path.startsWith("/") ? `.${path}` : `api/${VERSION}/${path}`, ROOT);
  url.search = Object.entries(query)
    .filter(([, value]) => (value ?? "") !== "")
    .map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`)
    .join("&");
  /** @type {RequestInit} */
  const init = {
    method,
    signal,
    cache: "no-store",
    body: typeof body === "string" ? body : JSON.stringify(body),
    headers: { Authorization: `Bearer ${token}`, ...(body ? { "Content-Type": "application/json" } : {}), ...headers },
  };
  for (let tries = 1; ; tries++) {
    const response = await fetch(url, init).catch((error) => {
      throw signal?.aborted ? error : new ApiError(0, "Copydesk can't be reached. Check the connection and try again.");
    });
    if (response.ok) return response;
    const mayRepeat = response.status === 429 || (response.status === 503 && method === "GET");
    if (!mayRepeat || tries === MOST_TRIES) {
      if (response.status === 401) dispatchEvent(new Event("token-refused"));
      throw await errorOf(response);
    }
    await pause(Number(response.headers.get("Retry-After")) || 1, signal);
  }
}

/**
 * The JSON answer to a request.
 * @param {string} path @param {Options} [options]
 * @returns {Promise<any>}
 */
export async function json(path, options) {
  return (await request(path, options)).json();
}

/**
 * For `.catch`: turns a 404 into undefined.
 * @param {unknown} error
 */
export function unlessMissing(error) {
  if (error instanceof ApiError && error.status === 404) return undefined;
  throw error;
}

/**
 * Waits, and throws if the signal was aborted meanwhile.
 * @param {number} seconds @param {AbortSignal} [signal]
 */
export async function pause(seconds, signal) {
  await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  signal?.throwIfAborted();
}

/** @param {Response} response */
async function errorOf(response) {
  const body = await response.json().catch(() => ({}));
  const details = body.error_details ?? {};
  const causes = Object.entries(details).map(([field, cause]) => `${field}: ${cause}`);
  const message = details.message ?? details.access_token ?? body.message ?? causes.join("; ");
  return new ApiError(response.status, message || `Copydesk answered with status ${response.status}.`, details);
}
