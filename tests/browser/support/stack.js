// A local stack in a temporary folder, run by the command line.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const COPYDESK = process.env.COPYDESK ?? join(ROOT, ".venv/bin/copydesk");
// The user's own stack must never get a test's requests.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("COPYDESK_")));

export async function startStack() {
  const data = await mkdtemp(join(tmpdir(), "copydesk-console-"));
  const server = spawn(COPYDESK, ["serve", "--port", "0", "--data", data], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(server, "exit");
  let link;
  for await (const line of createInterface(server.stdout)) {
    link ??= /^Console: +(\S+)/.exec(line)?.[1];
    if (line.startsWith("Ctrl-C")) break;
  }
  const stop = async () => {
    server.kill();
    await ended;
    await rm(data, { recursive: true });
  };
  if (!link) {
    await stop();
    throw new Error("`copydesk serve` printed no link to the console");
  }
  const { url, token } = JSON.parse(await readFile(join(data, "connection.json"), "utf8"));
  return { url, token, link, data, stop };
}

/** Runs a command against a stack, and returns its JSON. */
export async function copydesk({ data }, ...args) {
  const { stdout } = await promisify(execFile)(COPYDESK, [...args, "--data", data, "--json"], { env, cwd: ROOT });
  return JSON.parse(stdout);
}
