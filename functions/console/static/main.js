// Starts the console, and shows the view that the address names.

import { ApiError } from "./api.js";
import { masthead } from "./masthead.js";
import { address, here } from "./navigation.js";
import { SECTIONS } from "./sections.js";
import { resume, signedIn, signIn, signOut } from "./session.js";
import { signInView } from "./sign-in-view.js";
import { byId, fill, h } from "./ui/dom.js";
import { button, messageOf } from "./ui/parts.js";

let leaving = new AbortController();

/** @param {string} [refusal] Why the user has to sign in again. */
async function show(refusal) {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const main = byId("view");
  main.ariaBusy = "true";
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();

  const view = await viewFor(signal, refusal).catch(failureView);
  if (signal.aborted) return;
  fill(byId("masthead"), masthead());
  fill(main, view);
  main.ariaBusy = "false";
  const heading = main.querySelector("h1");
  document.title = `${heading?.textContent} · Copydesk`;
  // As after a page load, the keyboard and a screen reader start at the top of the new view.
  heading?.setAttribute("tabindex", "-1");
  /** @type {HTMLElement | null} */ (main.querySelector("[autofocus]") ?? heading)?.focus();
}

/** @param {AbortSignal} signal @param {string} [refusal] */
async function viewFor(signal, refusal) {
  const linkedToken = takeTokenFromAddress();
  if (linkedToken) await signIn(linkedToken);
  else if (!signedIn()) await resume();
  if (!signedIn()) return signInView(refusal);

  const first = SECTIONS.find((section) => section.isOffered());
  if (!first) return deadEnd("Nothing to show", "This token may only work with the config. Sign in with another.");
  if (!here().path) history.replaceState(null, "", address([first.name]));
  const { path, query } = here();
  for (const section of SECTIONS) {
    for (const [pattern, load] of section.views) {
      const match = pattern.exec(path);
      if (!match) continue;
      if (!section.isOffered()) return deadEnd("Not allowed", `This token may not see ${section.name}.`);
      const params = match.slice(1).map((part) => decodeURIComponent(part ?? ""));
      return (await load().catch(explainMissingCode)).render({ params, query, signal });
    }
  }
  return deadEnd("Not found", "The console has no page at this address.");
}

/** The link that `copydesk serve` prints ends in `#token=…`. */
function takeTokenFromAddress() {
  const token = /^#token=(.*)/.exec(location.hash)?.[1];
  if (token !== undefined) history.replaceState(null, "", location.pathname);
  return token;
}

/** @returns {never} */
function explainMissingCode() {
  throw new Error("This part of the console could not be loaded. Copydesk may have been updated.");
}

/** @param {unknown} error */
function failureView(error) {
  const status = error instanceof ApiError ? error.status : undefined;
  if (status === 401) {
    signOut();
    return signInView(messageOf(error));
  }
  if (status === 400 || error instanceof URIError)
    return deadEnd("Not found", "The console has no page at this address.");
  if (status === 404) return deadEnd("Not found", messageOf(error));
  const reload = button("Reload", () => location.reload());
  return deadEnd("That didn't work", messageOf(error), reload);
}

/** @param {string} title @param {string} text @param {HTMLElement} [wayOut] */
function deadEnd(title, text, wayOut = h("a", { href: "#/" }, "Go to the start")) {
  return h("div", { class: "empty" }, h("h1", {}, title), h("p", {}, text), wayOut);
}

addEventListener("hashchange", () => show());
addEventListener("refresh", () => show());
addEventListener("token-refused", () => {
  if (!signedIn()) return;
  signOut();
  show("The token has expired or was revoked.");
});
show();
