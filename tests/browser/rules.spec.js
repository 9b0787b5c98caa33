// The modules that need no page.

import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { diff, diffLines } from "../../functions/console/static/documents/diff.js";
import { batches, readEntryFile } from "../../functions/console/static/imports/entry-file.js";
import { asCsv } from "../../functions/console/static/imports/failure-report.js";

const read = (content) => readEntryFile(new Blob([content]));
const without = (runs, kind) => runs.filter((run) => run.kind !== kind).flatMap((run) => run.items);

test("a difference gives back both texts, for every pair of short ones", () => {
  const texts = [""];
  for (const text of texts) if (text.length < 4) texts.push(`${text}a`, `${text}b`, `${text}c`);
  const wrong = texts.flatMap((before) =>
    texts.filter((after) => {
      const runs = diff([...before], [...after]);
      return without(runs, "added").join("") !== before || without(runs, "removed").join("") !== after;
    }),
  );
  expect(wrong).toEqual([]);
});

test("a difference marks single words, also in a script without spaces", () => {
  const [same, { words }] = diffLines(
    ["Kept", "A red ferry left. 東京の天気"],
    ["Kept", "A ferry left early. 大阪の天気"],
  );
  expect(same).toEqual({ same: ["Kept"] });
  const marked = words.filter((run) => run.kind !== "same").map((run) => `${run.kind} ${run.items.join("").trim()}`);
  expect(marked).toEqual(["removed red", "added early", "removed 東京", "added 大阪"]);
});

test("texts too long to compare count as replaced", () => {
  const [before, after] = ["a", "b"].map((mark) => Array.from({ length: 200_000 }, (_, n) => mark + n));
  expect(diff(before, after).map((run) => run.kind)).toEqual(["removed", "added"]);
});

const ENTRIES = [{ id: "café" }, { id: "b" }];
const LINES = ENTRIES.map((one) => JSON.stringify(one));
const FORMS = {
  "lines with a mark and CRLF": `\ufeff${LINES.join("\r\n\r\n")}\r\n`,
  "a pretty array": JSON.stringify(ENTRIES, null, 2),
  "a request body": JSON.stringify({ documents: ENTRIES }),
  gzip: gzipSync(LINES.join("\n")),
  "UTF-16": Buffer.from(`\ufeff${LINES.join("\n")}`, "utf16le"),
  "big-endian UTF-16 without a mark": Buffer.from(LINES.join("\n"), "utf16le").swap16(),
  "Windows-1252": Buffer.from(LINES.join("\n"), "latin1"),
};
for (const [name, content] of Object.entries(FORMS)) {
  test(`a file of entries may be ${name}`, async () => {
    const { entries, warnings } = await read(content);
    expect([entries, warnings.length]).toEqual([LINES, name === "Windows-1252" ? 1 : 0]);
  });
}

test("a request body keeps its other fields", async () => {
  expect((await read('{"documents": [{}], "dryRun": true}')).envelope).toEqual({ dryRun: true });
});

test("an entry that publishes is marked if a later one retracts it", async () => {
  const publish = (id) => ({ id, flags: { autoPublish: true } });
  const retract = (id) => ({ id, flags: { unpublish: true } });
  const file = [publish(7), publish("kept"), null, retract("7"), publish(7)];
  const { entries } = await read(JSON.stringify(file));
  expect(entries.map((one) => JSON.parse(one))).toEqual([
    { id: 7, flags: { autoPublish: true, retractedLater: true } },
    ...file.slice(1),
  ]);
});

test("a long number is never rounded", async () => {
  const line = '{"id":12345678901234567891}';
  expect((await read(`${line}\n${line}`)).entries).toEqual([line, line]);
  const inArray = await read(`[${line}]`).then(({ entries }) => entries[0], String);
  expect(inArray).toMatch(JSON.rawJSON ? line : "would round a long number");
});

test("a file that can't be read is refused with the reason", async () => {
  const refusals = [
    [" \n", "empty"],
    ["[]", "no entries"],
    [Buffer.from("ffd8ffe000104a464946", "hex"), "not a JSON file"],
    [`[\n${LINES[0]},\n${LINES[1]}`, "not valid JSON"],
    [gzipSync(LINES.join("\n")).subarray(0, 20), "damaged"],
    [gzipSync(Buffer.alloc(51_000_000)), "more than 50 MB"],
    [Buffer.concat([Buffer.from(`${LINES[0]}\n`), Buffer.from(LINES[0], "latin1")]), "not valid UTF-8"],
  ];
  for (const [content, reason] of refusals) await expect(read(content)).rejects.toThrow(reason);
});

test("batches keep to a request's size", () => {
  expect(batches(Array(501).fill("{}")).map((lot) => lot.length)).toEqual([500, 1]);
  expect(batches(Array(3).fill("é".repeat(700_000))).map((lot) => lot.length)).toEqual([2, 1]);
});

test("no cell of the failures is a formula, whatever the spreadsheet separates columns by", () => {
  const csv = asCsv([{ externalId: "=1", title: "a;=1+1;b\t@c", reason: 'Say "no"; a-b', job: "j", position: 1 }]);
  expect(csv.split("\r\n")[1]).toBe(`"'=1","a;'=1+1;b\t'@c","Say ""no""; a-b","j","1"`);
});
