// Makes docs/images/console.png from the sample WordPress export. `make screenshot` runs it.

import { chromium, expect } from "@playwright/test";
import { Api } from "./support/api.js";
import { launchOptions } from "./support/browser.js";
import { copydesk, ROOT, startStack } from "./support/stack.js";

const SAMPLE = "examples/sources/wordpress";

const browser = await chromium.launch(launchOptions);
const stack = await startStack();
try {
  const source = [`${SAMPLE}/export.xml`, "--media", `${SAMPLE}/uploads`];
  await copydesk(stack, "import", ...source, "--system", "gazette", "--extend-config");
  const api = new Api(stack, "gazette");
  const [{ documentId }] = (await api.send("GET", "documents?externalId=11")).results;
  const { id, content } = (await api.draft(documentId)).content.find(({ component }) => component === "paragraph");
  const value = `${content.text} More sailings follow in May.`;
  await api.edit(documentId, { operation: "setEditableDirective", componentId: id, directiveName: "text", value });

  const page = await browser.newPage({ viewport: { width: 1100, height: 700 }, locale: "en-GB", timezoneId: "UTC" });
  await page.goto(stack.link);
  await page.getByRole("link", { name: "The ferry is back" }).click({ timeout: 60_000 });
  for (const side of ["draft", "publication"]) {
    const picture = page.frameLocator(`[title="Preview of the ${side}"]`).locator("img").first();
    await expect(picture).toHaveJSProperty("naturalWidth", 900, { timeout: 60_000 });
  }
  await page.screenshot({ path: `${ROOT}/docs/images/console.png` });
} finally {
  await browser.close();
  await stack.stop();
}
