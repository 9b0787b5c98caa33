import { readFile } from "node:fs/promises";
import { entry, PUBLISHED, paragraph } from "./support/api.js";
import { button, expect, expectAccessible, test } from "./support/fixtures.js";
import { copydesk } from "./support/stack.js";

test("a browser is sent to the console, and signs in and out by keyboard", async ({ page, stack }) => {
  await page.goto(`${stack.staged}/`);
  await expect(page).toHaveURL(`${stack.staged}/console/`);
  await expect(page.getByLabel("Token")).toBeFocused();
  for (const wrong of ["cd.wrong", "tökén…"]) {
    await page.getByLabel("Token").fill(wrong);
    await page.keyboard.press("Enter");
    await expect(page.getByRole("alert")).toHaveText("The access token is invalid.");
  }
  await expectAccessible(page);

  await page.getByLabel("Token").fill(` ${stack.tokens.ofEmptyProject} `);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { name: "Documents", exact: true })).toBeFocused();
  await expect(page.getByText("copydesk import export.xml")).toContainText(`COPYDESK_URL=${stack.staged}\n`);
  expect(await page.evaluate(() => localStorage.length)).toBe(0);

  await page.reload();
  await button(page, "Sign out").press("Enter");
  await page.reload();
  await expect(page.getByLabel("Token")).toBeVisible();
});

test("the link of `serve` signs in, leaves no token behind, and loads under 150 KB", async ({ page, stack, api }) => {
  await api.import(
    Array.from({ length: 25 }, (_, n) => entry(`Weight ${n}`, { content: [paragraph("word ".repeat(99))] })),
  );
  await api.indexed(25);
  const sizes = [];
  page.on("requestfinished", (request) => sizes.push(request.sizes()));
  await page.goto(stack.link);
  await expect(page.getByRole("listitem")).toHaveCount(25);
  const bytes = (await Promise.all(sizes)).reduce(
    (sum, one) => sum + one.responseHeadersSize + one.responseBodySize,
    0,
  );
  console.log(`The first view took ${sizes.length} requests and ${bytes} bytes`);
  expect(bytes).toBeGreaterThan(10_000);
  expect(bytes).toBeLessThan(150_000);
  await expect(page).toHaveURL(`${stack.url}/console/#/documents`);
  expect(await readFile(`${stack.data}/stack.log`, "utf8")).not.toContain(stack.token);
});

test("a token that is revoked meanwhile leads back to the sign-in", async ({ page, stack, open }) => {
  const issued = await copydesk(stack, "token", "create", "--project", "empty", "--scope", "public-api:write");
  await open("imports", issued.token);
  await expect(page.getByText("No imports yet")).toBeVisible();
  await copydesk(stack, "token", "revoke", issued.id);
  await page.evaluate(() => dispatchEvent(new Event("refresh")));
  await expect(page.getByRole("alert")).toHaveText("The token has expired or was revoked.");
});

test("a reader is offered only what is public", async ({ page, stack, api, open }) => {
  const [published, draft] = await api.import([entry("Open walrus", PUBLISHED), entry("Secret walrus")]);
  await api.indexed(2);
  await open("documents?q=walrus", stack.tokens.reader);
  await expect(page.getByRole("listitem").getByRole("link")).toHaveText(["Open walrus"]);
  await expect(page.getByRole("navigation").getByRole("link")).toHaveText(["Documents", "Media"]);

  await open(`documents/${published}`, stack.tokens.reader);
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(["Publication"]);
  await expect(page.getByRole("button")).toHaveText(["Sign out"]);
  await open(`documents/${draft}`, stack.tokens.reader);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Not found");
  await open("imports", stack.tokens.reader);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Not allowed");
});

test("a reader of drafts sees the history, and can change nothing", async ({ page, stack, api, open }) => {
  const [id] = await api.import([entry("Before")]);
  await api.edit(id, { operation: "setTitle", value: "After" });
  await open(`documents/${id}/history`, stack.tokens.draftReader);
  await expect(page.locator("ins")).toHaveText("After");
  await expect(page.getByRole("button")).toHaveText(["Sign out"]);
  await page.getByRole("link", { name: "Documents" }).first().click();
  await expect(page.getByText(/^\d+ documents?$/)).toBeVisible();
});
