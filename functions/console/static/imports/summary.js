// An import in a few words: its name, its state and its progress.

/** @import { Job } from "../types.js" */
import { h } from "../ui/dom.js";
import { count, moment } from "../ui/format.js";
import { badge, byline } from "../ui/parts.js";
import { isRunning, overviewOf } from "./jobs.js";

/** @param {Job[]} jobs */
export function nameOf(jobs) {
  const systems = [...new Set(jobs.map((job) => job.systemName))].join(", ");
  return jobs[0].kind === "undo" ? `Undo of ${systems}` : systems;
}

/** @param {Job[]} jobs */
export function stateBadges(jobs) {
  const { failed } = overviewOf(jobs).details;
  const hasStopped = jobs.some((job) => job.state === "failed");
  return h(
    "span",
    { class: "badges" },
    jobs.every((job) => job.dryRun) && badge("Dry run"),
    failed > 0 && badge(`${failed.toLocaleString()} failed`, "bad"),
    jobs.some(isRunning) ? badge("Running", "busy") : hasStopped ? badge("Stopped", "warn") : badge("Finished", "good"),
  );
}

/** @param {Job[]} jobs */
export const startOf = (jobs) => moment(jobs[jobs.length - 1].startedAt);

/** @param {Job[]} jobs */
export function progress(jobs) {
  const { total, details } = overviewOf(jobs);
  const done = Object.values(details).reduce((sum, number) => sum + number, 0);
  const text = `${done < total ? `${done.toLocaleString()} of ` : ""}${count(total, "entry", "entries")}`;
  return { text, bar: jobs.some(isRunning) && h("progress", { value: done, max: total || 1, "aria-label": text }) };
}

/** @param {string} name @param {string} href @param {Job[]} jobs */
export function importRow(name, href, jobs) {
  const { text, bar } = progress(jobs);
  const outcomes = Object.entries(overviewOf(jobs).details)
    .filter(([state]) => state !== "failed")
    .map(([state, number]) => `${number.toLocaleString()} ${state}`);
  const link = h("a", { class: "headline", href }, name);
  return h("li", {}, h("div", {}, link, byline(startOf(jobs), text, outcomes.join(", ")), bar), stateBadges(jobs));
}

/**
 * Replaces rows, and keeps the keyboard on the link that it was on.
 * @param {HTMLElement} list @param {HTMLElement[]} rows
 */
export function replaceRows(list, rows) {
  const focused = list.contains(document.activeElement) && document.activeElement?.getAttribute("href");
  list.replaceChildren(...rows);
  [...list.querySelectorAll("a")].find((link) => link.getAttribute("href") === focused)?.focus({ preventScroll: true });
}
