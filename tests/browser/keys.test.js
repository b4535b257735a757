import assert from "node:assert/strict";
import { test } from "node:test";
import { button, field, follow, launch, link, newPage } from "./support/browser.js";
import { start } from "./support/server.js";

test("a validator works a list by its keys, which rest while typing and can be turned off", async (t) => {
  const [demo, browser] = [await start("demo"), await launch()];
  t.after(() => Promise.all([browser.close(), demo.stop()]));
  const page = await newPage(browser, demo);
  const press = (key) => page.keyboard.press(key);
  const leaveBy = (key) => Promise.all([page.waitForEvent("load"), press(key)]);
  const path = () => new URL(page.url()).pathname;
  await page.goto("/");
  await follow(page.getByRole("button", { name: /^Validator/ }).first());

  await page.goto("/cases?kind=case&order=stake");
  const claims = await page.locator(".cases tbody th a").evaluateAll((links) => links.map((it) => it.pathname));
  await press("/");
  await page.keyboard.type("jxnh?");
  assert.equal(await field(page, "Search").inputValue(), "jxnh?");
  await field(page, "Search").blur();
  for (const key of "jjjkx") await press(key);
  assert.ok(await page.locator(".cases tbody input").nth(1).isChecked());
  await leaveBy("Enter");
  assert.equal(path(), claims[1]);
  await leaveBy("n");
  assert.equal(path(), claims[2]);
  await follow(link(page, "Next case"));
  assert.equal(path(), claims[3]);

  await press("?");
  await field(page, "Use shortcuts in this browser").uncheck();
  await button(page, "Close").click();
  await page.goto("/cases");
  await press("j");
  assert.equal(await page.locator(".cases :focus").count(), 0);
  await button(page, "Keyboard shortcuts").click();
  assert.match(await page.getByRole("dialog").innerText(), /Next case/);
});
