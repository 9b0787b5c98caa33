// Which browser to drive, and how.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));

export const launchOptions = {
  // With neither, Playwright uses the one that `npx playwright install chromium` downloads.
  executablePath: process.env.CHROMIUM || onPath.find((path) => existsSync(path)),
  // Whatever a page tries, the browser reaches nothing but this machine.
  args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
};
