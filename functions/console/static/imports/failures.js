// The failed entries of an import, by reason.

/** @import { Job } from "../types.js" */
/** @import { Log } from "./jobs.js" */
import { fill, h } from "../ui/dom.js";
import { download } from "../ui/download.js";
import { badge, byline, card, muted, problem, workButton } from "../ui/parts.js";
import { asCsv, asJsonLines, byReason } from "./failure-report.js";
import { entryName, logsOf } from "./jobs.js";

const MOST_GROUPED = 5000;
const MOST_GROUPS = 50;
const EXAMPLES = 10;

/** @param {AbortSignal} signal */
export function failuresCard(signal) {
  /** @type {Job[]} */
  let failing = [];
  let shownCount = 0;
  let isReading = false;
  const failuresOf = failureReader(signal);
  const groups = h("div", { class: "stack" }, muted("Loading…"));
  const saver = (/** @type {string} */ label, /** @type {string} */ name, /** @type {typeof asCsv} */ write) =>
    workButton(label, async () => download(name, [write(await failuresOf(failing, Infinity))]));
  const savers = [saver("Download CSV", "failures.csv", asCsv), saver("Download JSON", "failures.jsonl", asJsonLines)];
  const element = card("Failures", groups, h("div", { class: "actions" }, savers));

  const failedCount = () => failing.reduce((sum, job) => sum + job.overview.details.failed, 0);

  /** One read at a time, however often the jobs change. */
  async function catchUp() {
    isReading = true;
    while (shownCount !== failedCount()) {
      shownCount = failedCount();
      const open = new Set([...groups.querySelectorAll("details[open] .reason")].map((one) => one.textContent));
      const show = (/** @type {Log[]} */ failures) => grouped(failures, shownCount, open);
      fill(groups, await failuresOf(failing, MOST_GROUPED).then(show, problem));
    }
    isReading = false;
  }

  /** @param {Job[]} jobs */
  function update(jobs) {
    failing = jobs.filter((job) => job.overview.details.failed).reverse();
    element.hidden = !failing.length;
    if (!isReading) catchUp();
  }

  return { element, update };
}

/**
 * Returns a function that reads the failures of some jobs. A job is read again only if it has further ones.
 * @param {AbortSignal} signal
 */
function failureReader(signal) {
  /** @type {Map<string, Log[]>} */
  const known = new Map();

  /** @param {Job} job @param {number} most */
  async function ofJob(job, most) {
    let logs = known.get(job.id) ?? [];
    if (logs.length >= Math.min(most, job.overview.details.failed)) return logs;
    logs = [];
    for (let after = /** @type {string | undefined} */ (""); after !== undefined && logs.length < most; ) {
      const page = await logsOf(job, { state: "failed", after, limit: MOST_GROUPED }, signal);
      logs.push(...page.results);
      after = page.cursor;
    }
    known.set(job.id, logs);
    return logs;
  }

  return async (/** @type {Job[]} */ jobs, /** @type {number} */ most) => {
    /** @type {Log[]} */
    let failures = [];
    for (const job of jobs) failures = failures.concat(await ofJob(job, most - failures.length));
    return failures;
  };
}

/** @param {Log[]} failures @param {number} total @param {Set<string | null>} open The reasons that were unfolded. */
function grouped(failures, total, open) {
  const groups = byReason(failures).slice(0, MOST_GROUPS);
  const left = total - groups.reduce((sum, { logs }) => sum + logs.length, 0);
  const folds = groups.map(({ reason, logs }) =>
    h(
      "details",
      { open: open.has(reason) },
      h("summary", {}, badge(logs.length.toLocaleString(), "bad"), h("span", { class: "reason" }, reason)),
      h(
        "ul",
        { class: "rows" },
        logs.slice(0, EXAMPLES).map((log) => example(log, reason)),
      ),
      more(logs.length - EXAMPLES),
    ),
  );
  return [h("div", {}, folds), more(left)];
}

/** @param {Log} log @param {string} groupReason */
function example(log, groupReason) {
  return h("li", {}, h("div", {}, entryName(log), byline(log.title, log.reason !== groupReason && log.reason)));
}

/** @param {number} number */
const more = (number) => number > 0 && muted(`And ${number.toLocaleString()} more, which the download lists.`);
