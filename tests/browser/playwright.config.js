import { defineConfig } from "@playwright/test";
import { launchOptions } from "./support/browser.js";

export default defineConfig({
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 30_000 },
  forbidOnly: true,
  reporter: "list",
  outputDir: "../../build/browser-tests",
  globalSetup: "./support/global-setup.js",
  use: { launchOptions, locale: "en-GB", timezoneId: "Europe/Zurich", screenshot: "only-on-failure" },
});
