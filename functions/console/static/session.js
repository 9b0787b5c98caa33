// Who is signed in, and what their token may do.

/** @import { TokenInfo } from "./types.js" */
import { ApiError, json, ROOT, useToken } from "./api.js";

// Stacks can share an origin, under different prefixes.
const KEY = `copydesk-token ${ROOT.pathname}`;

/** @type {TokenInfo | undefined} */
let current;

export const signedIn = () => current;

/** @param {"read" | "drafts:read" | "write"} scope */
export const may = (scope) => current?.scopes.includes(`public-api:${scope}`) ?? false;

/**
 * Checks a token and keeps it: until the tab closes or, with `remember`, until signing out.
 * @param {string} token @param {boolean} [remember]
 */
export async function signIn(token, remember = false) {
  await check(token.trim());
  (remember ? localStorage : sessionStorage).setItem(KEY, token.trim());
}

/** Signs in with the token that was kept, if there is one. */
export async function resume() {
  const token = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
  if (token) await check(token);
}

export function signOut() {
  current = undefined;
  useToken("");
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
}

/** @param {string} token */
async function check(token) {
  current = undefined;
  // Anything else can't go into a header, and would look like a network failure.
  if (!/^[!-~]+$/.test(token)) throw new ApiError(401, "The access token is invalid.");
  useToken(token);
  current = await json("token");
}
