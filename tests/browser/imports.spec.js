import { entry } from "./support/api.js";
import { act, button, card, downloaded, expect, expectAccessible, HOSTILE, test } from "./support/fixtures.js";

const counts = (page) => page.locator(".counts > div");

async function drop(page, name, text) {
  await expect(page.getByText("Drop a file")).toBeVisible();
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

test("a dropped file is imported, and its failures are grouped and downloadable", async ({ page, api, open }) => {
  const entries = [
    entry("good"),
    entry("=1+1", { title: HOSTILE, metadata: { priority: 12 } }),
    entry("loud", { metadata: { priority: 99 } }),
    entry("typo", { contentType: "articel" }),
  ];
  await open("imports");
  await drop(page, "export.xml", "<rss>");
  await expect(page.getByRole("alert")).toContainText("export.xml: This is not a JSON file of entries.");
  await drop(page, "1962.jsonl", `${entries.map((one) => JSON.stringify(one)).join("\r\n")}\r\n{"id": `);
  await expect(page.getByRole("dialog")).toContainText("will be left out: 5.");
  await page.getByLabel("System").fill(api.system);
  await button(page, "Import").click();

  await expect(counts(page)).toHaveText(["Imported1", "Failed3"]);
  await expect(page.locator("summary")).toHaveText([/^2.*priority/, /^1.*"articel"/]);
  await page.locator("summary").first().press("Enter");
  await expect(card(page, "Failures").getByText(HOSTILE)).toBeVisible();
  await expect(card(page, "Entries").getByRole("link")).toHaveText(["good"]);
  await expectAccessible(page);
  const csv = (await downloaded(page, button(page, "Download CSV"))).bytes.toString();
  expect(csv.split("\r\n").map((row) => row.split(",")[0])).toEqual([
    "\ufeffexternalId",
    `"'=1+1"`,
    '"loud"',
    '"typo"',
    "",
  ]);
  const lines = (await downloaded(page, button(page, "Download JSON"))).bytes.toString().split("\n");
  expect(JSON.parse(lines[0])).toMatchObject({ externalId: "=1+1", title: HOSTILE, position: 2 });

  await page.getByRole("link", { name: "Imports" }).first().click();
  await expect(page.getByRole("listitem").filter({ hasText: api.system })).toContainText("3 failed");
  await expectAccessible(page);
});

test("undoing a run shows its dry run first", async ({ page, api, open }) => {
  const run = `${api.system} #1/2 ?%`;
  const [changed] = await api.import([entry("changed")]);
  const [made] = await api.import([entry("made"), entry("changed", { checksum: "2", title: "Anew" })], { run });
  const [edited] = await api.import([entry("edited")], { run });
  await api.edit(edited, { operation: "setTitle", value: "By hand" });
  await open("imports");
  await page
    .getByRole("listitem")
    .filter({ hasText: api.system })
    .filter({ hasText: "3 entries" })
    .getByRole("link")
    .click();
  await expect(card(page, "Jobs").getByRole("listitem")).toHaveCount(2);

  await button(page, "Undo").click();
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText(/Remove1 document.*Revert1 document.*Leave alone1 document.*edited/);
  expect(await api.draft(made)).not.toBeNull();
  await button(dialog, "Undo").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(`Undo of ${api.system}`);
  await expect(page.locator(".page-head")).toContainText("Finished");
  const titles = await Promise.all([made, changed, edited].map(async (id) => (await api.draft(id))?.systemdata.title));
  expect(titles).toEqual([undefined, "changed", "By hand"]);
});

test("a running job shows its progress, and can be cancelled", async ({ page, api, open }) => {
  await open("imports");
  // Versions of one document are applied one after the other, so this job outlasts the test.
  const id = await api.startImport(
    Array.from({ length: 5000 }, (_, n) => entry("a", { checksum: `${n}`, title: `${n}` })),
  );
  await open(`imports/jobs/${id}`);
  const done = () => page.getByRole("progressbar").evaluate((bar) => bar.value);
  const atFirst = await done();
  await expect.poll(done).toBeGreaterThan(atFirst);
  await expect(button(page, "Undo")).toBeHidden();
  await act(page, "Cancel import", "Cancel import");
  await expect(page.getByText("The job was cancelled")).toBeVisible();
  await expect(page.getByRole("heading", { name: /of 5,000 entries/ })).toBeVisible();
  await expect(button(page, "Undo")).toBeVisible();
});

for (const address of ["imports/runs/%E0", "imports?after=cut-off"]) {
  test(`the damaged address ${address} leads to the start`, async ({ page, open }) => {
    await open(address);
    await expect(page.getByRole("main")).toHaveText(/^Not found.*Go to the start$/);
  });
}
