// Imports a file of entries that is dropped on the page or chosen.

/** @import { EntryFile } from "./entry-file.js" */
import { request } from "../api.js";
import { address, go } from "../navigation.js";
import { ask } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { announce, button, checkbox, field, messageOf, muted, notice, problem } from "../ui/parts.js";
import { batches, readEntryFile } from "./entry-file.js";

/**
 * The whole window takes a drop, until the signal is aborted.
 * @param {AbortSignal} signal
 */
export function dropZone(signal) {
  const chooser = h("input", { type: "file", hidden: true });
  const feedback = h("div");
  const hint = h(
    "div",
    {},
    h("strong", {}, "Drop a file of entries here"),
    muted("JSON or JSON Lines, gzipped or not"),
  );
  const choose = button("Choose a file", () => chooser.click());
  const zone = h("div", { class: "drop-zone" }, hint, choose, chooser);

  /** @param {File[]} files */
  function take([file, ...others]) {
    if (!file || document.querySelector("dialog")) return;
    fill(feedback, others.length > 0 && problem("Drop one file at a time."));
    if (others.length) return;
    readEntryFile(file).then(
      (read) => confirmImport(file.name, read),
      (error) => fill(feedback, problem(`${file.name}: ${messageOf(error)}`)),
    );
  }

  /** @param {DragEvent} event */
  function onDrag(event) {
    event.preventDefault();
    zone.classList.toggle("is-target", event.type === "dragover");
    if (event.type === "drop") take([...(event.dataTransfer?.files ?? [])]);
  }

  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"]))
    addEventListener(type, onDrag, { signal });
  chooser.addEventListener("change", () => {
    take([...(chooser.files ?? [])]);
    chooser.value = "";
  });
  return [zone, feedback];
}

/** @param {string} filename @param {EntryFile} file */
function confirmImport(filename, { entries, envelope, warnings }) {
  const system = h("input", { required: true, value: String(envelope.systemName ?? "") });
  const dryRun = h("input", { type: "checkbox", checked: Boolean(envelope.dryRun) });
  const lots = batches(entries);
  const bar = h("progress", { max: lots.length, value: 0, hidden: true, "aria-label": "Sent" });
  const run = String(envelope.run ?? `console-${new Date().toISOString().replace(/\D/g, "")}`);
  const closing = new AbortController();

  /** After a failure, it goes on with the lot that failed. */
  async function send() {
    bar.hidden = false;
    const fields = JSON.stringify({ ...envelope, systemName: system.value.trim(), dryRun: dryRun.checked, run });
    for (const lot of lots.slice(bar.value)) {
      const body = `${fields.slice(0, -1)},"documents":[${lot.join(",")}]}`;
      await request("import/documents", { method: "POST", body, signal: closing.signal });
      bar.value++;
      system.disabled = true;
      dryRun.disabled = true;
    }
    go(address(["imports", "runs", run]));
  }

  const dialog = ask({
    title: `Import ${count(entries.length, "entry", "entries")}`,
    body: [
      muted(filename),
      ...warnings.map((warning) => notice("warn", warning)),
      field("System", system),
      muted("Where the entries come from. Use the same name each time, so that an entry finds its document again."),
      checkbox("Dry run: check the entries, and write nothing", dryRun),
      bar,
    ],
    confirm: "Import",
    act: send,
  });
  const warnOfLeaving = (/** @type {Event} */ event) => bar.hidden || event.preventDefault();
  addEventListener("beforeunload", warnOfLeaving, { signal: closing.signal });
  dialog.addEventListener("close", () => {
    closing.abort();
    const sent = lots.slice(0, bar.value).flat().length;
    if (!bar.hidden && sent > 0 && sent < entries.length) {
      announce(`Only the first ${count(sent, "entry", "entries")} of ${entries.length.toLocaleString()} were sent.`);
    }
  });
}
