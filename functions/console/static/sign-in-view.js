// Asks for a token.

import { refresh } from "./navigation.js";
import { signIn } from "./session.js";
import { fill, h } from "./ui/dom.js";
import { checkbox, field, problem } from "./ui/parts.js";

/** @param {string} [refusal] */
export function signInView(refusal) {
  const token = h("input", { type: "password", required: true, autofocus: true, autocomplete: "off" });
  const remember = h("input", { type: "checkbox" });
  const feedback = h("div", {}, refusal && problem(refusal));
  const form = h(
    "form",
    { class: "card stack sign-in" },
    h("h1", {}, "Sign in"),
    h("p", { class: "muted" }, "Check what was imported, and decide what is published."),
    field("Token", token),
    checkbox("Stay signed in on this device", remember),
    feedback,
    h("button", { class: "primary" }, "Sign in"),
    h(
      "p",
      { class: "muted small" },
      "Whoever runs Copydesk makes one with ",
      h("code", {}, "copydesk token create"),
      ".",
    ),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    signIn(token.value, remember.checked).then(refresh, (error) => fill(feedback, problem(error)));
  });
  return form;
}
