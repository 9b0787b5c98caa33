// The bar at the top of every view.

import { address, here, refresh } from "./navigation.js";
import { SECTIONS } from "./sections.js";
import { may, signedIn, signOut } from "./session.js";
import { h } from "./ui/dom.js";
import { badge, button } from "./ui/parts.js";

export function masthead() {
  const icon = h("img", { src: new URL("icon.svg", import.meta.url).href, alt: "", width: 26, height: 26 });
  const brand = h("a", { class: "brand", href: "#/" }, icon, "Copydesk");
  const token = signedIn();
  if (!token) return brand;

  const links = SECTIONS.filter((section) => section.isOffered()).map(({ name, label }) =>
    h("a", { href: address([name]), "aria-current": here().path.split("/")[0] === name && "page" }, label),
  );
  const leave = () => {
    signOut();
    refresh();
  };
  return [
    brand,
    h("nav", { class: "tabs", "aria-label": "Sections" }, links),
    h(
      "div",
      { class: "account" },
      h("span", { class: "project", title: `Signed in with the token ${token.id}` }, token.project),
      !may("write") && badge("Read only"),
      button("Sign out", leave, "quiet"),
    ),
  ];
}
