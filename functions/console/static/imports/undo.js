// Stopping an import, and taking one back.

/** @import { Job } from "../types.js" */
import { ApiError, json, pause } from "../api.js";
import { address, go, refresh } from "../navigation.js";
import { ask } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { announce, byline, facts, muted } from "../ui/parts.js";
import { isRunning, logsOf, overviewOf } from "./jobs.js";
import { progress } from "./summary.js";

const EXAMPLES = 5;

/** @param {Job} job */
export const isUndoable = (job) => ["documents", "drop"].includes(job.kind) && !job.dryRun;

/** @param {() => Promise<Job[]>} read */
export function cancel(read) {
  const unlessEnded = (/** @type {unknown} */ error) => {
    if (!(error instanceof ApiError && error.status === 409)) throw error;
  };
  ask({
    title: "Cancel this import?",
    body: muted(
      "What it has done stays, and can be undone afterwards. If a program is still sending jobs, stop it too.",
    ),
    confirm: "Cancel import",
    isDestructive: true,
    act: async () => {
      let stopped = 0;
      for (const job of (await read()).filter(isRunning)) {
        if (await json(`import/jobs/${job.id}/cancel`, { method: "POST" }).catch(unlessEnded)) stopped++;
      }
      announce(stopped ? "The import is cancelled." : "The import had already ended.");
      refresh();
    },
  });
}

/**
 * Shows what a dry run found, and only then offers the real thing.
 * @param {Job[]} jobs @param {boolean} wholeRun
 */
export function undo(jobs, wholeRun) {
  // Undoing a run's newest job of a system takes that system's earlier jobs along.
  const targets = [
    ...new Map(
      jobs
        .filter(isUndoable)
        .reverse()
        .map((job) => [job.systemName, job]),
    ).values(),
  ];
  /** @type {(dryRun: boolean) => Promise<{id: string}[]>} */
  const start = (dryRun) =>
    Promise.all(
      targets.map(({ id }) => json(`import/jobs/${id}/undo`, { method: "POST", body: { dryRun, wholeRun } })),
    );
  const closing = new AbortController();
  const findings = h("div", { class: "stack", role: "status" }, muted("A dry run is finding out what would change…"));

  const dialog = ask({
    title: "Undo this import?",
    body: findings,
    confirm: "Undo",
    isDestructive: true,
    isPossible: start(true).then((started) => showDryRun(started, findings, closing.signal)),
    act: async () => {
      const started = await start(false);
      go(address(started.length === 1 ? ["imports", "jobs", started[0].id] : ["imports"]));
    },
  });
  dialog.addEventListener("close", () => closing.abort());
}

/**
 * Returns whether an undo would change anything.
 * @param {{id: string}[]} started @param {HTMLElement} findings @param {AbortSignal} signal
 */
async function showDryRun(started, findings, signal) {
  /** @type {() => Promise<Job[]>} */
  const read = () => Promise.all(started.map(({ id }) => json(`import/jobs/${id}`, { signal })));
  let jobs = await read();
  while (jobs.some(isRunning)) {
    findings.querySelector("progress")?.remove();
    findings.append(progress(jobs).bar || "");
    await pause(0.5, signal);
    jobs = await read();
  }
  const stopped = jobs.find((job) => job.state === "failed");
  if (stopped) throw new Error(`The dry run stopped: ${stopped.reason}`);

  const { removed, reverted, skipped, failed } = overviewOf(jobs).details;
  const pages = await Promise.all(jobs.map((job) => logsOf(job, { state: "skipped", limit: EXAMPLES }, signal)));
  const examples = pages.flatMap((page) => page.results).map((log) => byline(log.externalId, log.reason));
  const documents = (/** @type {number | undefined} */ number) => number && count(number, "document");
  const wouldChange = Boolean(removed || reverted);
  fill(
    findings,
    muted(wouldChange ? "Nothing has changed yet. A dry run found that an undo would:" : "There is nothing to undo."),
    facts([
      ["Remove", removed && `${documents(removed)} that it made`],
      ["Revert", reverted && `${documents(reverted)} that it changed`],
      ["Leave alone", skipped && [documents(skipped), ...examples]],
      ["Fail on", documents(failed)],
    ]),
  );
  return wouldChange;
}
