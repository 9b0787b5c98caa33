// Starts one stack for all tests, and a stand-in for API Gateway that serves it under /live only.

import { once } from "node:events";
import { createServer, request } from "node:http";
import { copydesk, startStack } from "./stack.js";

export default async function setUp() {
  const stack = await startStack();
  const gateway = createServer((incoming, outgoing) => {
    if (!incoming.url.startsWith("/live/")) return outgoing.writeHead(403).end();
    const { method, headers } = incoming;
    const forwarded = request(stack.url + incoming.url.slice("/live".length), { method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(forwarded.on("error", () => outgoing.destroy()));
  }).listen(0, "127.0.0.1");
  await once(gateway, "listening");
  const tearDown = () => {
    gateway.close().closeAllConnections();
    return stack.stop();
  };

  try {
    const tokenFor = (scope) => copydesk(stack, "token", "create", "--project", "default", "--scope", scope);
    const [reader, draftReader, empty] = await Promise.all([
      tokenFor("public-api:read"),
      tokenFor("public-api:drafts:read"),
      copydesk(stack, "project", "create", "empty"),
    ]);
    const tokens = { reader: reader.token, draftReader: draftReader.token, ofEmptyProject: empty.token };
    const staged = `http://127.0.0.1:${gateway.address().port}/live`;
    process.env.CONSOLE_STACK = JSON.stringify({ ...stack, staged, tokens });
  } catch (error) {
    await tearDown();
    throw error;
  }
  return tearDown;
}
