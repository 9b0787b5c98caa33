// Reading jobs and their logs. An *import* here is a run, or a job that belongs to none: a list of jobs, newest first.

/** @import { Job, Overview, Page } from "../types.js" */
import { ApiError, json, pause } from "../api.js";

/**
 * What became of one entry.
 * @typedef {object} Log
 * @property {string} job
 * @property {number} [position] Its line in a dropped file, or else its place in the job. Media has none.
 * @property {string} state
 * @property {string} externalId
 * @property {string} title
 * @property {string} reason
 * @property {string[]} warnings
 * @property {number} [documentId]
 * @property {string} [mediaId]
 */

const BUSY_SECONDS = 1;
const IDLE_SECONDS = 5;
const JOBS_PER_PAGE = 100;

/** @param {Job} job */
export const isRunning = (job) => job.state === "started";

/** @param {Job} job */
export const isOfMedia = (job) => ["images", "videos", "files"].includes(job.kind);

/** @param {Log} log */
export const entryName = ({ externalId, position }) => externalId || `Entry ${position ?? "without an id"}`;

/** @param {Job[]} jobs @returns {Overview} */
export function overviewOf(jobs) {
  /** @type {Record<string, number>} */
  const details = {};
  for (const [state, number] of jobs.flatMap((job) => Object.entries(job.overview.details))) {
    if (number) details[state] = (details[state] ?? 0) + number;
  }
  return { total: jobs.reduce((sum, job) => sum + job.overview.total, 0), details };
}

/** @param {string} run @param {AbortSignal} signal */
export async function jobsOfRun(run, signal) {
  const jobs = [];
  for (let after = /** @type {string | undefined} */ (""); after !== undefined; ) {
    /** @type {Page<Job>} */
    const page = await json("import/jobs", { query: { run, after }, signal });
    jobs.push(...page.results);
    after = page.cursor;
  }
  if (!jobs.length) throw new ApiError(404, `No import has the run "${run}".`);
  return jobs;
}

/**
 * @param {Job} job @param {{state?: string, after?: string, limit: number}} query @param {AbortSignal} [signal]
 * @returns {Promise<Page<Log>>}
 */
export async function logsOf(job, query, signal) {
  const kind = isOfMedia(job) ? job.kind : "documents";
  const status = await json(`import/${kind}/status`, { query: { id: job.id, ...query }, signal });
  const results = (status.logs ?? status[kind] ?? []).map((/** @type {any} */ log) => ({
    job: job.id,
    position: log.line ?? log.id,
    state: log.state,
    externalId: log.external_id ?? log.externalId ?? "",
    title: log.title ?? "",
    reason: log.reason ?? "",
    warnings: log.warnings ?? [],
    documentId: log.document_id,
    mediaId: log.mediaId,
  }));
  return { results, cursor: status.cursor };
}

/**
 * Shows jobs, and again whenever they change, until the signal is aborted. A hidden tab makes no requests.
 * @param {Job[]} jobs
 * @param {{read: () => Promise<Job[]>, show: (jobs: Job[]) => void, report: (error?: unknown) => void}} steps
 * @param {AbortSignal} signal
 */
export async function follow(jobs, { read, show, report }, signal) {
  let shown = jobs;
  show(shown);
  while (!signal.aborted) {
    // A long run takes several requests to read, so it is read less often.
    const requests = Math.ceil(shown.length / JOBS_PER_PAGE) || 1;
    await pause(requests * (shown.some(isRunning) ? BUSY_SECONDS : IDLE_SECONDS));
    if (document.hidden || signal.aborted) continue;
    try {
      const fresh = await read();
      if (JSON.stringify(fresh) !== JSON.stringify(shown)) show(fresh);
      shown = fresh;
      report();
    } catch (error) {
      report(error);
    }
  }
}
