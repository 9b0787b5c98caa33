// Failed entries, grouped for reading and written out for mending.

/** @import { Log } from "./jobs.js" */

/** @type {(keyof Log)[]} */
const COLUMNS = ["externalId", "title", "reason", "job", "position"];

/**
 * The largest group first. Reasons that differ only in a number or a quoted value count as one.
 * @param {Log[]} failures
 */
export function byReason(failures) {
  /** @type {Map<string, Log[]>} */
  const groups = new Map();
  for (const failure of failures) {
    const pattern = failure.reason.replace(/"[^"]*"|\d+/g, "…");
    const group = groups.get(pattern) ?? [];
    group.push(failure);
    groups.set(pattern, group);
  }
  return [...groups]
    .map(([pattern, logs]) => {
      const isUniform = logs.every((log) => log.reason === logs[0].reason);
      return { reason: isUniform ? logs[0].reason : pattern, logs };
    })
    .sort((one, other) => other.logs.length - one.logs.length);
}

/**
 * With a byte-order mark, without which Excel misreads UTF-8.
 * @param {Log[]} failures
 */
export function asCsv(failures) {
  const rows = [COLUMNS, ...failures.map((log) => COLUMNS.map((column) => cell(String(log[column] ?? ""))))];
  return `\ufeff${rows.map((row) => `${row.join(",")}\r\n`).join("")}`;
}

/** @param {Log[]} failures */
export const asJsonLines = (failures) => failures.map((log) => `${JSON.stringify(log, COLUMNS)}\n`).join("");

/**
 * An apostrophe keeps a spreadsheet from running the text as a formula. Where semicolons or tabs separate columns,
 * a spreadsheet starts a new cell after one, in spite of the quotes.
 * @param {string} text
 */
const cell = (text) => `"${text.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@])/g, "$1'").replaceAll('"', '""')}"`;
