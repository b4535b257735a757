import assert from "node:assert/strict";
import { test } from "node:test";
import { audit } from "./support/audit.js";
import { button, field, follow, launch, link, newPage } from "./support/browser.js";
import { ADMIN, OFFICER, QSE } from "./support/market.js";
import { openProvider } from "./support/provider.js";
import { start } from "./support/server.js";

async function signInAtProvider(page, who) {
  await field(page, "Who").fill(who);
  await follow(button(page, "Continue"));
}

async function openCase(server) {
  await server.run("user", "add", ADMIN.email, "--role", ADMIN.role);
  await server.run("user", "add", OFFICER.email, "--role", OFFICER.role, "--qse", QSE);
  const [admin, officer] = [await server.apiAs(ADMIN.email), await server.apiAs(OFFICER.email)];
  await admin("PUT", "/sandbox/clock", { now: "2026-01-14T19:00:00-06:00" });
  await admin("PUT", "/fuel-prices/2026-01-14", { fip: "3.00" });
  await admin("PUT", "/resources/MESA_CT1", { qse: QSE, commercial_operations_date: "1989-06-01", lsl: 50, hsl: 200 });
  await officer("POST", "/submissions", { resource: "MESA_CT1", operating_day: "2026-01-15", hours: [{ hour: "15", wafp: 12 }] });
  return officer;
}

test("an officer with no password signs in and attests through a real provider", async (t) => {
  const provider = await openProvider({ olga: OFFICER.email, sam: "stranger@mesa.example" });
  t.after(provider.close);
  const server = await start("serve", { FUELCASE_SANDBOX: "true", ...provider.settings });
  t.after(server.stop);
  provider.serve(server.url);
  const [browser, api] = await Promise.all([launch(), openCase(server)]);
  t.after(() => browser.close());

  const stranger = await newPage(browser, server, { javaScriptEnabled: false });
  await stranger.goto("/");
  await follow(link(stranger, "Sign in with single sign-on"));
  await signInAtProvider(stranger, "sam");
  assert.match(await stranger.getByRole("main").innerText(), /no account for stranger@mesa.example/);

  const page = await newPage(browser, server);
  const { faults, check } = audit(page, "sign-on");
  await page.goto("/cases/1/attest");
  await check("sign in");
  await follow(link(page, "Sign in with single sign-on"));
  await signInAtProvider(page, "olga");
  assert.equal(page.url(), `${server.url}/cases/1/attest`);

  await field(page, "Your title").fill("Vice President, Fuels");
  await field(page, "I make this declaration.").check();
  await follow(button(page, "Attest"));
  assert.match(await page.getByRole("alert").innerText(), /confirm that it is you/);
  await check("attest");

  // The provider remembers her, and must ask again all the same.
  const [tab] = await Promise.all([page.context().waitForEvent("page"), link(page, "Confirm that it is you").click()]);
  await signInAtProvider(tab, "olga");
  await tab.getByRole("heading", { name: "It is you" }).waitFor();
  await tab.close();
  await follow(button(page, "Attest"));
  assert.equal((await api("GET", "/cases/1")).attestation.title, "Vice President, Fuels");
  assert.deepEqual(faults, []);
});
