// What an empty project shows.

import { ROOT } from "../api.js";
import { address, here } from "../navigation.js";
import { may } from "../session.js";
import { h } from "../ui/dom.js";
import { muted } from "../ui/parts.js";

/** @param {string} title */
export function howToImport(title) {
  const commands = [
    `export COPYDESK_URL=${ROOT.href.replace(/\/$/, "")}`,
    "export COPYDESK_TOKEN=…",
    "copydesk import export.xml --system old-site",
  ];
  const dropping = h("a", { href: address(["imports"]) }, "drop a file of entries");
  return h(
    "div",
    { class: "card empty how-to" },
    h("h2", {}, title),
    muted("Import a WordPress export, a spreadsheet, a folder of Markdown or HTML, or JSON entries:"),
    h("pre", {}, commands.join("\n")),
    may("write") && here().path !== "imports" && muted("Or ", dropping, " on the Imports page."),
  );
}
