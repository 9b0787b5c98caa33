// What became of each entry of a job.

/** @import { Job } from "../types.js" */
/** @import { Log } from "./jobs.js" */
import { titleOf, withIds } from "../documents/summary.js";
import { address } from "../navigation.js";
import { h } from "../ui/dom.js";
import { capitalised } from "../ui/format.js";
import { badge, byline, muted, pagedList } from "../ui/parts.js";
import { entryName, logsOf } from "./jobs.js";

const PAGE_SIZE = 25;

/** @param {Job} job @param {AbortSignal} signal */
export async function entryList(job, signal) {
  async function page(after = "") {
    const { results, cursor } = await logsOf(job, { after, limit: PAGE_SIZE }, signal);
    // Only a failure's log has a title. The others' are a help, which the list can do without.
    const ids = results.flatMap((log) => log.documentId ?? []);
    const documents = await withIds(ids, signal).catch(() => []);
    const titles = new Map(documents.map(({ systemdata }) => [systemdata.documentId, systemdata.title]));
    return { results: results.map((log) => ({ ...log, title: titles.get(log.documentId ?? 0) ?? log.title })), cursor };
  }
  const first = await page();
  return first.results.length ? pagedList(first, page, (log) => row(log, job)) : muted("None.");
}

/** @param {Log} log @param {Job} job */
function row(log, job) {
  const { state, reason, warnings, documentId, mediaId } = log;
  const name = titleOf(log, entryName(log));
  const target = mediaId ? ["media", mediaId] : documentId && state !== "removed" && ["documents", documentId];
  const label = target && !job.dryRun ? h("a", { href: address(target), dir: "auto" }, name) : h("bdi", {}, name);
  const remarks = [name !== entryName(log) && `Id ${entryName(log)}`, reason, ...warnings];
  return h(
    "li",
    {},
    h(
      "div",
      {},
      label,
      remarks.map((text) => text && byline(text)),
    ),
    h("span", { class: "badges" }, badge(capitalised(state), state === "failed" ? "bad" : "plain")),
  );
}
