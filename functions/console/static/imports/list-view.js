// The project's imports, newest first.

/** @import { Job, Page, Visit } from "../types.js" */
import { json } from "../api.js";
import { address } from "../navigation.js";
import { fill, h } from "../ui/dom.js";
import { muted, pageHead, problem } from "../ui/parts.js";
import { howToImport } from "./how-to.js";
import { follow, jobsOfRun } from "./jobs.js";
import { importRow, nameOf, replaceRows } from "./summary.js";
import { dropZone } from "./upload.js";

/** @param {Visit} visit */
export async function render({ query, signal }) {
  const trouble = h("div");
  const list = h("ul", { class: "rows" });
  const listed = h("div", { class: "card flush" }, list);
  const empty = query.has("after") ? muted("There are no older imports.") : howToImport("No imports yet");
  const older = h("a", { class: "button" }, "Older imports");

  async function read() {
    /** @type {Page<Job>} */
    const { results, cursor } = await json("import/jobs", { query: { after: query.get("after") }, signal });
    older.hidden = !cursor;
    older.href = address(["imports"], { after: cursor });
    // A run can reach across either end of the page, and its counts would then be short.
    const cut = new Set([query.has("after") && results[0]?.run, cursor && results.at(-1)?.run]);
    const whole = await Promise.all([...cut].map((run) => (run ? jobsOfRun(run, signal) : [])));
    return [...new Map([...results, ...whole.flat()].map((job) => [job.id, job])).values()];
  }

  /** @param {Job[]} jobs */
  function show(jobs) {
    const rows = [...byImport(jobs)].map(([href, ofImport]) => importRow(nameOf(ofImport), href, ofImport));
    replaceRows(list, rows);
    listed.hidden = !rows.length;
    empty.hidden = !listed.hidden;
  }

  follow(await read(), { read, show, report: (error) => fill(trouble, error ? problem(error) : "") }, signal);
  return h("div", { class: "stack" }, pageHead("Imports"), dropZone(signal), trouble, listed, empty, older);
}

/**
 * The jobs of each import, by its address. The dry run before an undo is no import.
 * @param {Job[]} jobs
 */
function byImport(jobs) {
  /** @type {Map<string, Job[]>} */
  const imports = new Map();
  for (const job of jobs.filter((job) => !(job.kind === "undo" && job.dryRun))) {
    const href = address(job.run ? ["imports", "runs", job.run] : ["imports", "jobs", job.id]);
    imports.set(href, [...(imports.get(href) ?? []), job]);
  }
  return imports;
}
