import assert from "node:assert/strict";
import { mkdtemp, rm, utimes, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { audit } from "./support/audit.js";
import { button, cells, csv, field, follow, launch, newPage } from "./support/browser.js";
import { PASSWORD } from "./support/market.js";
import { start } from "./support/server.js";

let folder, server, browser, api;
const pages = {};
before(async () => {
  folder = await mkdtemp(path.join(tmpdir(), "fuelcase-prices-"));
  server = await start("serve", { FUELCASE_SANDBOX: "true", FUELCASE_PRICE_FOLDER: folder });
  browser = await launch();
  pages.admin = await join("admin@grid.example", "--role", "admin");
  api = await server.apiAs("admin@grid.example");
  await api("PUT", "/sandbox/clock", { now: "2026-01-14T19:00:00-06:00" });
  await api("PUT", "/qses/ALPHA", { name: "Alpha (invented)" });
  await api("PUT", "/resources/ALPHA_GT1", { qse: "ALPHA", commercial_operations_date: "1989-06-01", lsl: "20", hsl: "100" });
  await api("PUT", "/fuel-prices/2026-01-14", { fip: "3.00" });
  pages.trader = await join("trader@alpha.example", "--role", "qse-user", "--qse", "ALPHA");
});
after(() => Promise.all([browser?.close(), server?.stop(), folder && rm(folder, { recursive: true })]));

async function join(...user) {
  const page = await newPage(browser, server);
  await page.goto((await server.run("user", "add", ...user)).match(/\/password\/\S+/)[0]);
  await page.locator("[name=password]").fill(PASSWORD);
  await follow(page.locator("main form button").last());
  return page;
}

test("a trader imports a blotter, then the burn, then a blotter that voids a deal", async () => {
  const page = pages.trader;
  const { faults, check } = audit(page, "trader");
  async function preview(name, text) {
    const file = field(page, "File of Ledger of purchases and burn");
    await page.goto("/imports");
    await file.setInputFiles(csv(name, text));
    await follow(button(page.locator("form", { has: file }), "Preview"));
  }
  const blotter = (status) =>
    "Deal,Dealer,Side,Trade Time (ET),Flow Date,Dth,Price,Status\n" +
    `A1,Invented Gas,Buy,1/14/2026 17:00,1/15/2026,400,12,${status}\n` +
    "A2,Invented Gas,Sell,1/14/2026 17:30,1/15/2026,100,20,Confirmed\n";

  await preview("deals.csv", blotter("Confirmed"));
  await check("blotter with an unknown heading");
  await field(page, "Supplier").selectOption("supplier=B");
  await follow(button(page, "Update the preview"));
  await check("blotter");
  await follow(button(page, "Import this file"));

  await preview("burn.csv", "Unit,Date,HE14,HE15\nALPHA_GT1,1/15/2026,900,700\n");
  await check("burn sheet");
  assert.deepEqual(await cells(page, "New"), [["2", "ALPHA_GT1, 2026-01-15: 1 purchase, burn for 2 hours"]]);
  await follow(button(page, "Import this file"));

  await preview("deals.csv", blotter("Void"));
  assert.match(await page.locator("#removed").innerText(), /purchase of trade A1 from Invented Gas/);
  await check("blotter that removes");
  assert.deepEqual(faults, []);
});

test("an administrator confirms a price that the watched folder holds", async () => {
  const page = pages.admin;
  const { faults, check } = audit(page, "admin");
  const [file, written] = [path.join(folder, "prices.csv"), new Date(Date.now() - 60_000)];
  await writeFile(file, "day,fip\n2026-01-14,3.10\n2026-01-15,31.00\n");
  await utimes(file, written, written);
  while ((await api("GET", "/held-prices")).items.length < 2) await page.waitForTimeout(500);

  await page.goto("/imports");
  await check("held prices");
  await field(page, "Select the FIP of 2026-01-15").check();
  await follow(button(page, "Confirm the ticked prices"));
  assert.equal((await api("GET", "/fuel-prices/2026-01-15")).fip, "31.00");
  assert.equal((await cells(page, "Held prices")).length, 1);
  assert.deepEqual(faults, []);
});
