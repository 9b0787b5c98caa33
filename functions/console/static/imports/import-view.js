// One run or one job, as it goes on.

/** @import { Job, Visit } from "../types.js" */
import { json } from "../api.js";
import { address } from "../navigation.js";
import { fill, h } from "../ui/dom.js";
import { capitalised } from "../ui/format.js";
import { button, byline, card, later, notice, pageHead, problem } from "../ui/parts.js";
import { entryList } from "./entries.js";
import { failuresCard } from "./failures.js";
import { follow, isRunning, jobsOfRun, overviewOf } from "./jobs.js";
import { importRow, nameOf, progress, replaceRows, startOf, stateBadges } from "./summary.js";
import { cancel, isUndoable, undo } from "./undo.js";

/** @param {Visit} visit */
export async function render({ params: [kind, id], signal }) {
  const isRun = kind === "runs";
  /** @type {() => Promise<Job[]>} */
  const read = async () =>
    isRun ? jobsOfRun(id, signal) : [await json(`import/jobs/${encodeURIComponent(id)}`, { signal })];
  let jobs = await read();

  const status = h("div", { class: "status-line" });
  const trouble = h("div");
  const totals = h("div", { class: "stack" });
  const failures = failuresCard(signal);
  const jobRows = h("ul", { class: "rows" });
  const jobsCard = card("Jobs", jobRows);
  const entries = h("div");
  const cancelling = button("Cancel import", () => cancel(read));
  const undoing = button("Undo", () => undo(jobs, isRun));

  /** @param {Job[]} fresh */
  function show(fresh) {
    jobs = fresh;
    const isOver = !jobs.some(isRunning);
    cancelling.hidden = isOver;
    undoing.hidden = !isOver || !jobs.some(isUndoable);
    fill(status, stateBadges(jobs), byline(startOf(jobs), `${isRun ? "Run" : "Job"} ${id}`, !isRun && partOf(jobs[0])));
    fill(totals, stopReasons(jobs), counts(jobs));
    failures.update(jobs);
    jobsCard.hidden = jobs.length === 1;
    replaceRows(jobRows, jobs.map(jobRow));
    fill(entries, jobs.length === 1 && isOver && card("Entries", later(entryList(jobs[0], signal))));
  }

  follow(jobs, { read, show, report: (error) => fill(trouble, error ? problem(error) : "") }, signal);
  const head = pageHead(nameOf(jobs), {
    back: ["Imports", address(["imports"])],
    below: status,
    actions: [cancelling, undoing],
  });
  return h("div", { class: "stack" }, head, trouble, totals, failures.element, jobsCard, entries);
}

/** @param {Job} job */
function partOf({ run, undoes }) {
  if (!undoes) return run && h("a", { href: address(["imports", "runs", run]) }, "Its run");
  const target = undoes.run ? ["runs", undoes.run] : ["jobs", undoes.job];
  return h("a", { href: address(["imports", ...target]) }, "What it undoes");
}

/** @param {Job[]} jobs */
function stopReasons(jobs) {
  return [...new Set(jobs.map((job) => job.reason))].map((reason) => reason && notice("warn", reason));
}

/** @param {Job[]} jobs */
function counts(jobs) {
  const { text, bar } = progress(jobs);
  const tiles = Object.entries(overviewOf(jobs).details).map(([state, number]) =>
    h("div", { class: state }, h("dt", {}, capitalised(state)), h("dd", {}, number.toLocaleString())),
  );
  return card(text, bar, tiles.length > 0 && h("dl", { class: "counts" }, tiles));
}

/** @param {Job} job @param {number} index @param {Job[]} all */
function jobRow(job, index, all) {
  return importRow(`Job ${all.length - index} · ${job.kind}`, address(["imports", "jobs", job.id]), [job]);
}
