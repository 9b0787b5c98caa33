import { randomBytes } from "node:crypto";
import { entry, PUBLISHED, paragraph } from "./support/api.js";
import { act, button, card, downloaded, expect, expectAccessible, HOSTILE, test } from "./support/fixtures.js";

const titles = (page) => page.getByRole("listitem").getByRole("link");
const preview = (page, of) => page.frameLocator(`[title="Preview of the ${of}"]`).locator("body");
const state = (page) => page.locator(".page-head .badge");
const tab = (page, name) => page.getByRole("link", { name, exact: true }).click();

test("searching, filtering and paging, each with an address", async ({ page, api, open }) => {
  const old = { ...PUBLISHED, publishControl: { lastPublicationDate: "1962-02-20T12:00:00Z" } };
  const [, , held] = await api.import([
    entry("Storm", {
      ...old,
      content: [paragraph("The <em>lighthouse</em> &amp; &lt;b&gt;the pier&lt;/b&gt; stood.")],
    }),
    entry("x/17", { title: HOSTILE, contentType: "page" }),
    ...Array.from({ length: 25 }, (_, n) => entry(`Note ${n}`)),
  ]);
  await api.edit(held, { operation: "setEmbargo" });
  await api.indexed(27);
  await open("documents");
  await page.getByLabel("System").fill(api.system);
  // The unfiltered list may have as many, and is about to be replaced.
  await expect(page).toHaveURL(/system=/);
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  await expect(page.getByText("27 documents")).toBeVisible();
  await button(page, "Show more").click();
  await expect(titles(page)).toHaveCount(27);
  await titles(page).last().click();
  await expect(button(page, "Schedule")).toBeVisible();
  await page.goBack();
  await expect(titles(page).nth(26)).toBeFocused();
  await expect(titles(page).nth(26)).toBeInViewport();

  await page.getByRole("searchbox").fill("lighthouses");
  await expect(page.locator("mark")).toHaveText("lighthouse");
  await expect(page.locator(".passage")).toHaveText("The lighthouse & <b>the pier</b> stood.");
  await expectAccessible(page);
  await titles(page).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Storm");
  await page.goBack();
  await expect(page.getByRole("searchbox")).toHaveValue("lighthouses");
  await page.getByRole("searchbox").fill("");

  await page.getByLabel("Type").selectOption("page");
  await expect(titles(page)).toHaveText([HOSTILE]);
  await page.getByLabel("Type").selectOption("");
  await page.getByLabel("State").selectOption("Published");
  await expect(titles(page)).toHaveText(["Storm"]);
  await expect(async () => {
    await page.getByLabel("State").selectOption("Embargoed");
    await expect(titles(page)).toHaveText(["Note 0"], { timeout: 2000 });
  }).toPass();
  await open(`documents?system=${api.system}&from=1962-02-20&to=1962-02-20`);
  await expect(titles(page)).toHaveText(["Storm"]);
  await page.getByLabel("To", { exact: true }).fill("1962-02-19");
  await expect(page.getByText("Nothing matches")).toBeVisible();
  await open("documents?q=x/17");
  await expect(titles(page).first()).toHaveText(HOSTILE);
  await open(`documents?q=x/17&system=${api.system}&type=article`);
  await expect(page.getByText("Has this external id.")).toBeHidden();
  await page.getByLabel("Type").selectOption("page");
  await expect(titles(page)).toHaveText([HOSTILE]);
  await open(
    `documents?q=${"lighthouse+".repeat(60)}&system=${api.system}&from=soon&to=1962-02-31&state=x&sort=toString`,
  );
  await expect(titles(page)).toHaveText(["Storm"]);
});

test("hostile titles and embeds run nothing and load nothing", async ({ page, api, open, otherHost }) => {
  const embeds = [
    "<script>alert(3); top.document.title = 'taken'</script>",
    `<img src="${otherHost.url}/a.png" onerror="alert(4)"><iframe src="${otherHost.url}/video"></iframe>`,
    `<meta http-equiv="refresh" content="0; ${otherHost.url}"><link rel="preconnect" href="${otherHost.url}">`,
    // The preview leaves these in, so only the policy stops them.
    `<input type="image" alt="b" src="${otherHost.url}/b.png"><svg><image href="${otherHost.url}/c.png"/></svg>`,
    `<svg onload="alert(5)"></svg><a href="javascript:alert(6)" target="_top">Press me</a>`,
  ].map((html) => ({ component: "embed", content: { html } }));
  const [id] = await api.import([entry("a", { title: HOSTILE, metadata: { description: HOSTILE }, content: embeds })]);
  await open(`documents/${id}`);
  await expect(page.locator("iframe")).toHaveAttribute("sandbox", "");
  await expect(preview(page, "draft")).toContainText(`${otherHost.url}/video`);
  await expect(preview(page, "draft")).toContainText(`${otherHost.url}/a.png`);
  await preview(page, "draft").getByText("Press me").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(HOSTILE);
  await expect(page).toHaveTitle(`${HOSTILE} · Copydesk`);
  await expectAccessible(page);
  expect(otherHost.connections).toBe(0);

  await button(page, "Correct title").click();
  await expect(page.getByLabel("Title", { exact: true })).toHaveValue(HOSTILE);
  await page.keyboard.press("Escape");
  await expect(button(page, "Correct title")).toBeFocused();
  await tab(page, "Details");
  await expect(card(page, "Metadata")).toContainText(HOSTILE);
  await expect(page.evaluate(() => document.body.insertAdjacentHTML("beforeend", "<b>"))).rejects.toThrow(
    "TrustedHTML",
  );
});

test("an invisible title can be opened, and each text runs in its own direction", async ({ page, api, open }) => {
  const content = [paragraph("שלום!"), paragraph("Hello!")];
  await api.import([entry("a", { title: "\u200b", metadata: { description: "שלום!" }, content })]);
  await api.indexed(1);
  await open(`documents?system=${api.system}`);
  await page.getByRole("link", { name: "Untitled" }).click();
  await expect(preview(page, "draft").getByText("שלום!")).toHaveCSS("unicode-bidi", "plaintext");
  await tab(page, "Details");
  await expect(card(page, "Metadata").getByText("שלום!")).toHaveCSS("direction", "rtl");
});

test("publishing, correcting the title and unpublishing", async ({ page, api, open }) => {
  const [id] = await api.import([entry("Habour reopens", { content: [paragraph("Ships are back.")] })]);
  await open(`documents/${id}`);
  await act(page, "Publish", "Publish");
  await expect(preview(page, "publication")).toContainText("Ships are back.");

  await act(page, "Correct title", "Save", { Title: "Harbour reopens", "Publish the correction now": true });
  await expect(preview(page, "publication")).toContainText("Harbour reopens");
  await act(page, "Correct title", "Save", { Title: "Port reopens" });
  await expect(state(page)).toHaveText(["Published", "Draft differs"]);
  await expect(preview(page, "draft")).toContainText("Port reopens");
  await expect(preview(page, "publication")).toContainText("Harbour reopens");
  await act(page, "Publish changes", "Publish");
  await expect(state(page)).toHaveText(["Published"]);

  await act(page, "Unpublish", "Unpublish");
  await expect(state(page)).toHaveText(["Unpublished"]);
  expect(await api.publication(id)).toBeNull();
});

test("a correction reaches the title's copies, and keeps the dates", async ({ page, api, open }) => {
  const lastPublicationDate = "1962-02-20T12:00:00.000Z";
  const article = (id, headline) =>
    entry(id, {
      ...PUBLISHED,
      title: "Fish & chps",
      metadata: { title: "Fish & chps" },
      content: [{ component: "header", content: { title: headline } }],
      publishControl: { lastPublicationDate },
    });
  const [same, different] = await api.import([article("a", "Fish &amp; chps"), article("b", "Its own headline")]);
  const published = async (id) => {
    const { systemdata, metadata, content } = await api.publication(id);
    return [systemdata.title, metadata.title, content[0].content.title, systemdata.lastPublicationDate];
  };
  await open(`documents/${same}`);
  await act(page, "Correct title", "Save", { Title: "Fish &\n<chips>\n", "Publish the correction now": true });
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Fish & <chips>");
  expect(await published(same)).toEqual([
    "Fish & <chips>",
    "Fish & <chips>",
    "Fish &amp; &lt;chips&gt;",
    lastPublicationDate,
  ]);

  await open(`documents/${different}`);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Fish & chps");
  await act(page, "Correct title", "Save", { Title: "Chips" });
  await act(page, "Publish changes", "Publish", { "This is a correction: keep its dates": true });
  await expect(state(page)).toHaveText(["Published"]);
  expect(await published(different)).toEqual(["Chips", "Chips", "Its own headline", lastPublicationDate]);
});

test("scheduling and embargoes, in the browser's time zone", async ({ page, api, open }) => {
  const [id] = await api.import([entry("Budget")]);
  const control = async () => (await api.draft(id)).systemdata.publishControl;
  await open(`documents/${id}`);
  await act(page, "Schedule", "Save", { "Publish at": "2099-01-01T07:00", "Unpublish at": "2099-07-01T07:00" });
  await expect(page.getByText("Will be published on 1 Jan 2099, 07:00")).toBeVisible();
  const unpublishSchedule = { date: "2099-07-01T05:00:00.000Z" };
  expect(await control()).toEqual({ publishSchedule: { date: "2099-01-01T06:00:00.000Z" }, unpublishSchedule });

  await act(page, "Embargo", "Set embargo");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("schedule");
  await expectAccessible(page);
  await button(page, "Close").click();
  await act(page, "Schedule", "Save", { "Publish at": "" });
  await expect(page.getByText("Will be published")).toBeHidden();
  expect(await control()).toEqual({ unpublishSchedule });

  await act(page, "Embargo", "Set embargo", { Reason: HOSTILE, Until: "2098-01-01T07:00" });
  await expect(page.getByText(`Under embargo until 1 Jan 2098, 07:00: ${HOSTILE}`)).toBeVisible();
  await expect(button(page, "Publish")).toBeHidden();
  await act(page, "Schedule", "Save", { "Publish at": "2097-07-01T07:00" });
  await expect(page.getByRole("alert")).toHaveText(
    "The document is under embargo until 1 Jan 2098, 07:00, so it can't be published at 1 Jul 2097, 07:00",
  );
  await button(page, "Close").click();
  await act(page, "Lift embargo", "Lift embargo");
  await expect(button(page, "Publish")).toBeVisible();
});

test("a time that has passed is refused", async ({ page, api, open }) => {
  const [id] = await api.import([entry("Budget")]);
  await open(`documents/${id}`);
  for (const [name, confirm, label] of [
    ["Schedule", "Save", "Publish at"],
    ["Schedule", "Save", "Unpublish at"],
    ["Embargo", "Set embargo", "Until"],
  ]) {
    await act(page, name, confirm, { [label]: "0030-03-10T07:00" });
    await expect(page.getByRole("alert")).toHaveText("10 Mar 30, 07:00 has passed. Choose a later time.");
    await button(page, "Close").click();
  }
  expect((await api.draft(id)).systemdata.version).toBe(1);
});

test("a conflict is shown, and nothing is overwritten", async ({ page, api, open }) => {
  const [id] = await api.import([entry("First")]);
  await open(`documents/${id}`);
  await expect(page.getByText("Version 1")).toBeVisible();
  await api.edit(id, { operation: "setTitle", value: "Theirs" });
  await act(page, "Correct title", "Save", { Title: "Mine" });
  await expect(page.getByRole("alert")).toContainText("you opened version 1, and it is now at version 2");
  await expect(page.getByLabel("Title", { exact: true })).toHaveValue("Mine");
  await button(page, "Load the latest").click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Theirs");
});

test("a change that fails after its dialog was closed is reported", async ({ page, api, open }) => {
  const [id] = await api.import([entry("Slow")]);
  await open(`documents/${id}`);
  await page.route("**/commands", async (route) => {
    await button(page, "Close").click();
    await route.abort();
  });
  await act(page, "Publish", "Publish");
  await expect(page.getByRole("status")).toContainText("That didn't work: Copydesk can't be reached.");
});

test("comparing any two revisions, and restoring one", async ({ page, api, open }) => {
  const [id] = await api.import([
    entry("Ferry", { content: [{ id: "p", ...paragraph("The ferry left at dawn today.") }] }),
  ]);
  const setText = (value) =>
    api.edit(id, { operation: "setEditableDirective", componentId: "p", directiveName: "text", value });
  await setText("The ferry left at noon today.");
  await setText("The ferry left at <em>noon</em> today.");
  await open(`documents/${id}/history`);
  await expect(page.getByRole("heading", { level: 3 })).toHaveText(["Formatting, links and media"]);
  await page.getByLabel("From version 1").check();
  await page.getByLabel("To version 2").check();
  await page.reload();
  await expect(page.locator("del")).toHaveText(["dawn"]);
  await expect(page.locator("ins")).toHaveText(["noon"]);
  await expectAccessible(page);

  await act(page, "Restore version 1", "Restore");
  await expect(page.getByRole("heading", { name: "From version 3 to version 4" })).toBeVisible();
  expect((await api.draft(id)).content[0].content.text).toBe("The ferry left at dawn today.");
});

test("what links here, and files with their versions", async ({ page, api, open }) => {
  const [id] = await api.import([entry("letter")]);
  await api.import([
    entry("Reply", { content: [paragraph(`<a href="/x" data-li-document-ref="${id}">the letter</a>`)] }),
  ]);
  const address = `/task/import/documents/letter/pdf?systemName=${api.system}&filename=scan.pdf`;
  const large = Buffer.concat([Buffer.from("%PDF"), randomBytes(4_100_000)]);
  for (const bytes of [Buffer.alloc(0), large]) await api.send("POST", address, bytes);
  await api.indexed(2);

  await open(`documents/${id}/details`);
  await expect(card(page, "What links here").getByRole("link")).toHaveText(["Reply"]);
  await expectAccessible(page);
  await tab(page, "Files");
  await expect(card(page, "scan.pdf").getByRole("listitem")).toContainText(["Version 2", "Version 1"]);
  const newest = await downloaded(page, button(page, "Download").first());
  expect([newest.name, newest.bytes.equals(large)]).toEqual(["scan.pdf", true]);
  expect((await downloaded(page, button(page, "Download").last())).bytes).toHaveLength(0);
  await expectAccessible(page);
});
