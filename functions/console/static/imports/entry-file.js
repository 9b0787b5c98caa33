// Reads a file of entries: JSON Lines, an array, one entry, or a whole request body, gzipped or not.

/**
 * @typedef {object} EntryFile
 * @property {string[]} entries Each as JSON.
 * @property {{systemName?: unknown, run?: unknown, dryRun?: unknown}} envelope The other fields of a request body.
 * @property {string[]} warnings
 */

const MOST_BYTES = 50_000_000;
const BATCH_ENTRIES = 500;
const BATCH_BYTES = 3_000_000;
const USE_THE_CLI = "Import it with `copydesk import`";

/** @param {Blob} file @returns {Promise<EntryFile>} */
export async function readEntryFile(file) {
  const { text, warnings } = decode(await bytesOf(file));
  const found = isJson(text) ? fromValue(parseExactly(text)) : fromLines(text);
  if (!found.entries.length) throw new Error("The file holds no entries.");
  if (found.entries.some((entry) => entry.length > BATCH_BYTES / 3 && byteLength(entry) > BATCH_BYTES)) {
    throw new Error(`An entry is larger than ${BATCH_BYTES / 1e6} MB. ${USE_THE_CLI}.`);
  }
  return { ...found, entries: markRetractedLater(found.entries), warnings: [...warnings, ...found.warnings] };
}

/**
 * The entries in lots that fit a request.
 * @param {string[]} entries
 */
export function batches(entries) {
  /** @type {string[][]} */
  const lots = [[]];
  let bytes = 0;
  for (const entry of entries) {
    const size = byteLength(entry);
    if (lots[lots.length - 1].length === BATCH_ENTRIES || bytes + size > BATCH_BYTES) {
      lots.push([]);
      bytes = 0;
    }
    lots[lots.length - 1].push(entry);
    bytes += size;
  }
  return lots;
}

/**
 * The API looks ahead for retractions only within a request. Without this flag, a file that is dropped a second time
 * would make a retracted article public between two lots.
 * @param {string[]} entries
 */
function markRetractedLater(entries) {
  const nameOf = (/** @type {{id: unknown}} */ { id }) => (typeof id === "string" ? id : JSON.stringify(id));
  const lastRetractions = new Map();
  for (const [index, text] of entries.entries()) {
    const entry = text.includes('"unpublish"') && parseExactly(text);
    if (entry.flags?.unpublish === true) lastRetractions.set(nameOf(entry), index);
  }
  if (!lastRetractions.size) return entries;
  return entries.map((text, index) => {
    const entry = parseExactly(text);
    const isRetractedLater = entry?.flags?.autoPublish && lastRetractions.get(nameOf(entry)) > index;
    return isRetractedLater ? JSON.stringify({ ...entry, flags: { ...entry.flags, retractedLater: true } }) : text;
  });
}

/** @param {Blob} file */
async function bytesOf(file) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isGzip = first === 0x1f && second === 0x8b;
  const reader = (isGzip ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file.stream()).getReader();
  const pieces = [];
  for (let size = 0; size <= MOST_BYTES; ) {
    const { value } = await reader.read().catch(() => {
      throw new Error(`The file is damaged, or is a gzip of several parts. ${USE_THE_CLI} to find out.`);
    });
    if (!value) return new Uint8Array(await new Blob(pieces).arrayBuffer());
    pieces.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw new Error(`The file holds more than ${MOST_BYTES / 1e6} MB. ${USE_THE_CLI}, which takes any size.`);
}

/** @param {Uint8Array} bytes */
function decode(bytes) {
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const charset = isBigEndian ? "utf-16be" : bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : "utf-8";
  const roughly = new TextDecoder(charset).decode(bytes);
  if (!roughly.trim()) throw new Error("The file is empty.");
  if (!/^\s*[[{]/.test(roughly))
    throw new Error(`This is not a JSON file of entries. ${USE_THE_CLI}, which reads other formats.`);
  try {
    return { text: new TextDecoder(charset, { fatal: true }).decode(bytes), warnings: [] };
  } catch {
    const isPartlyUnicode = charset !== "utf-8" || /[\u0080-\ufffc]/.test(roughly);
    if (isPartlyUnicode)
      throw new Error(`Part of the file is not valid ${charset.toUpperCase()}. ${USE_THE_CLI}, which names the lines.`);
    const warning = "The file is not UTF-8, and is read as Windows-1252. Check the accents afterwards.";
    return { text: new TextDecoder("windows-1252").decode(bytes), warnings: [warning] };
  }
}

/** @param {any} value @returns {EntryFile} */
function fromValue(value) {
  const { documents, ...envelope } = Array.isArray(value.documents) ? value : { documents: [value].flat() };
  return { entries: documents.map((/** @type {unknown} */ entry) => JSON.stringify(entry)), envelope, warnings: [] };
}

/** @param {string} text @returns {EntryFile} */
function fromLines(text) {
  /** @type {string[]} */
  const entries = [];
  /** @type {number[]} */
  const broken = [];
  // Trimming also takes off the byte-order marks of files that were joined.
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  for (const [index, line] of lines.entries()) {
    if (line.startsWith("{") && isJson(line)) entries.push(line);
    else if (line) broken.push(index + 1);
  }
  if (text.trimStart().startsWith("[") || broken.length > entries.length) {
    throw new Error(`The file is not valid JSON or JSON Lines. ${USE_THE_CLI}, which says where.`);
  }
  const listed = `${broken.slice(0, 20).join(", ")}${broken.length > 20 ? ` and ${broken.length - 20} more` : ""}`;
  return {
    entries,
    envelope: {},
    warnings: broken.length ? [`These lines are not JSON, and will be left out: ${listed}.`] : [],
  };
}

/**
 * JavaScript would round a long number, such as a tweet's id.
 * @param {string} text
 */
function parseExactly(text) {
  const rawJson = Reflect.get(JSON, "rawJSON");
  /** @type {(key: string, value: unknown, context?: {source: string}) => unknown} */
  const keepDigits = (_key, value, context) => {
    if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    if (rawJson && context) return rawJson(context.source);
    throw new Error(`This browser would round a long number in the file. ${USE_THE_CLI}.`);
  };
  return JSON.parse(text, keepDigits);
}

/** @param {string} text */
function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** @param {string} text */
const byteLength = (text) => new TextEncoder().encode(text).length;
