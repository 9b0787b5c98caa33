import { readFile } from "node:fs/promises";
import { entry, PUBLISHED } from "./support/api.js";
import { act, button, card, expect, expectAccessible, HOSTILE, test } from "./support/fixtures.js";
import { ROOT } from "./support/stack.js";

const expectShown = (image) => expect(image).toHaveJSProperty("naturalWidth", 900);

test("an entry is looked up, seen with its uses, revoked and served again", async ({ page, api, open }) => {
  const bytes = await readFile(`${ROOT}/examples/sources/wordpress/uploads/2021/03/ferry.png`);
  const media = await api.send(
    "POST",
    `mediaLibrary/upload?systemName=${api.system}&externalId=a,b&fileName=ferry.png`,
    bytes,
  );
  const content = [{ component: "image", content: { image: { mediaId: media.id } } }];
  await api.import([entry("Public", { content, ...PUBLISHED }), entry("Planned", { content })]);
  await api.indexed(2);
  const lookUp = async (name, system = "") => {
    await open("media");
    await page.getByLabel("Media id, address or external id").fill(name);
    await page.getByLabel("System").fill(system);
    await button(page, "Look up").click();
  };

  await lookUp("nothing");
  await expect(page.getByRole("alert")).toContainText("No entry has that id");
  await expectAccessible(page);
  for (const given of [[media.id], [`${media.asset.url}?w=400`], ["a,b", api.system]]) {
    await lookUp(...given);
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("ferry.png");
  }
  await expectShown(page.getByRole("img", { name: "ferry.png" }));
  await expect(card(page, "Drafts that use it").getByRole("link")).toHaveCount(2);
  await expectAccessible(page);
  await card(page, "Publications that use it").getByRole("link", { name: "Public" }).click();
  await expectShown(page.frameLocator("iframe").first().locator("img"));
  await page.goBack();

  await act(page, "Revoke", "Revoke", { Note: HOSTILE });
  await expect(page.getByText(`no longer served: ${HOSTILE}`)).toBeVisible();
  await expect(page.getByRole("main").getByRole("img")).toHaveCount(0);
  expect((await fetch(media.asset.url)).status).toBe(403);
  await act(page, "Serve again", "Serve again");
  await expect(button(page, "Revoke")).toBeVisible();
  expect((await fetch(media.asset.url)).status).toBe(200);
});
