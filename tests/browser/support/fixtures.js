// What the tests of the console share. Every test fails on a script error, an alert, or a request that leaves the stack.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:net";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { Api } from "./api.js";

export { expect };

export const HOSTILE = `<img src=x onerror=alert(1)> </title></textarea><script>alert(2)</script> "'&amp;`;

export const test = base.extend({
  stack: JSON.parse(process.env.CONSOLE_STACK ?? "null"),

  api: ({ stack }, use, { testId }) => use(new Api(stack, `desk-${testId.slice(-6)}`)),

  page: async ({ page, stack }, use) => {
    const faults = [];
    const ours = [`${stack.staged}/`, `${stack.url}/`, "blob:", "data:"];
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("dialog", (dialog) => {
      faults.push(`A script opened a dialog: ${dialog.message()}`);
      return dialog.dismiss();
    });
    const inspect = (request) => {
      if (request.failure()?.errorText === "csp") return;
      const url = request.url().split("#")[0];
      if (!ours.some((start) => url.startsWith(start)) || url.includes("cd.default.")) faults.push(`Asked for ${url}`);
    };
    page.on("requestfinished", inspect).on("requestfailed", inspect);
    await use(page);
    expect(faults).toEqual([]);
  },

  /** Counts who connects to it. Playwright can miss a sandboxed frame's first requests. */
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  otherHost: async ({}, use) => {
    const host = { connections: 0 };
    const server = createServer((socket) => {
      host.connections++;
      socket.destroy();
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    host.url = `http://127.0.0.1:${server.address().port}`;
    await use(host);
    server.close();
  },

  /** Opens a view, signed in, under the stage prefix. */
  open: ({ page, stack }, use) =>
    use(async (address, token = stack.token) => {
      await page.addInitScript(
        (value) => window === top && sessionStorage.setItem("copydesk-token /live/", value),
        token,
      );
      await page.goto(`${stack.staged}/console/#/${address}`);
    }),
});

export const button = (within, name) => within.getByRole("button", { name, exact: true });

export const card = (page, name) => page.locator("section", { has: page.getByRole("heading", { name }) });

/** Presses a button, fills in its dialog's fields by their labels, and confirms. */
export async function act(page, name, confirm, fields = {}) {
  await button(page, name).click();
  const dialog = page.getByRole("dialog");
  for (const [label, value] of Object.entries(fields)) {
    const control = dialog.getByLabel(label, { exact: true });
    await (value === true ? control.check() : control.fill(value));
  }
  await button(dialog, confirm).click();
}

export async function downloaded(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

/** Runs axe on a wide light page and on a dark one of a small phone, which must not scroll sideways. */
export async function expectAccessible(page) {
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  for (const [colorScheme, width] of [
    ["dark", 340],
    ["light", 1280],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    // A preview holds the users' own markup, and lets no script in.
    const { violations } = await new AxeBuilder({ page })
      .options({ iframes: false, preload: false })
      .setLegacyMode()
      .analyze();
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    expect(serious.map(({ id, nodes }) => `${colorScheme} ${id}: ${nodes[0].html}`)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  }
}
