// Reads real gas prices from the `shared` folder beside the checkout. The companies and their prices are invented.
import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { button, cells, field, follow, link, pdf, screenshot } from "./support/browser.js";
import { fillRange, openTomorrow } from "./support/grid.js";
import { ADMIN, OFFICER, VALIDATOR, declare, openMarket } from "./support/market.js";

const RESOURCE = "MESA_CT1";
const HENRY_HUB = fileURLToPath(new URL("../../../shared/data/fuel/henry-hub-daily.csv", import.meta.url));
const BUYER = { email: "bea@llano.example", name: "Bea Okafor", role: "qse-officer", qse: "QLLANO" };
const STARTS = { hot: 100, intermediate: 150, cold: 200 };
const FILING = {
  effective_on: "2026-01-24",
  heat_rate_curve: [{ mw: 50, heat_rate: 11 }, { mw: 200, heat_rate: 12 }],
  gas_percent: 100,
  oil_percent: 0,
  solid_percent: 0,
  om: { actual: { variable: "7.77", minimum_energy: "5.00", startup: STARTS } },
  startup_fuel: STARTS,
  minimum_energy_heat_rate: 13,
};

const text = (page) => page.getByRole("main").innerText();

test("a case on real prices reaches its validated cap while its Resource changes hands", async (t) => {
  const { server, mailbox, admin, setClock, join } = await openMarket(t, [RESOURCE]);
  await admin("PUT", `/qses/${BUYER.qse}`, { name: "Llano Energy" });
  const keeper = { ...ADMIN, email: "abe@grid.example", name: "Abe Lindqvist" };
  const [seller, buyer, validator, registrar] = await Promise.all([OFFICER, BUYER, VALIDATOR, keeper].map((it) => join(it)));
  await setClock("2026-01-23T19:00:00-06:00");
  await server.run("import", "fuel-prices", HENRY_HUB);

  await t.test("the seller submits for Saturday, against Friday's $30.72", async () => {
    await openTomorrow(seller);
    assert.match(await text(seller), /32\.22/);
    await fillRange(seller, 7, 9, "45.00");
    await follow(button(seller, "Submit prices"));
  });

  await t.test("an administrator moves the Resource from that Saturday, and both QSEs are told", async () => {
    await registrar.goto(`/resources/${RESOURCE}`);
    await follow(link(registrar, "Representation").first());
    await field(registrar, "New QSE").selectOption(BUYER.qse);
    await field(registrar, "Its first Operating Day").fill("2026-01-24");
    await follow(button(registrar, "Review the move"));
    assert.match(await text(registrar), new RegExp(`through 2026-01-23; ${BUYER.qse} from 2026-01-24`));
    await screenshot(registrar, "move review");
    await follow(button(registrar, "Save the change"));
    assert.deepEqual((await cells(registrar, "Representation"))[1].slice(0, 3), [BUYER.qse, "Sat Jan 24, 2026", "No end"]);
    await screenshot(registrar, "move representation");
    await mailbox.take(OFFICER.email, /through 2026-01-23/);
    await mailbox.take(BUYER.email, /from 2026-01-24/);
  });

  await t.test("the buyer's filing is found in the queue, questioned and approved", async () => {
    await (await server.apiAs(BUYER.email))("POST", `/resources/${RESOURCE}/filings`, FILING);
    await buyer.goto("/filings/1");
    await field(buyer, "Files").setInputFiles(pdf("heat-rate-test.pdf"));
    await follow(button(buyer, "Add documents"));

    await validator.goto("/");
    await screenshot(validator, "move queue");
    await follow(link(validator, RESOURCE).first());
    await validator.getByText("Ask for information").click();
    await field(validator, "Question").fill("When was the test run?");
    await follow(button(validator, "Send the request"));

    await buyer.goto("/");
    await follow(link(buyer, RESOURCE).first());
    await screenshot(buyer, "move filing asked");
    await follow(link(buyer, "Answer"));
    await buyer.getByLabel("Your answer").fill("In December.");
    await follow(button(buyer, "Send the answer"));

    await validator.goto("/filings/1");
    await field(validator, "Reason").first().fill("The test bears it out.");
    await screenshot(validator, "move filing review");
    await follow(button(validator, "Approve"));
    assert.match(await text(validator), /The costs are approved|Approved by/);
  });

  await t.test("the seller's case is proved and decided on the seller's own costs", async () => {
    await setClock("2026-01-26T10:00:00-06:00");
    await seller.goto("/cases/1");
    await field(seller, "Files").first().setInputFiles(pdf("calculation.pdf"));
    await follow(button(seller, "Upload"));
    await follow(link(seller, "Check and attest"));
    await declare(seller);
    await follow(button(seller, "Attest"));

    await validator.goto("/cases/1/decide");
    await field(validator, "Lower price for hour ending 7").fill("40.00");
    await field(validator, "Reason").fill("Hour 7 included a fee.");
    await follow(button(validator, "Record the decision"));

    // At 50 MW each cap is (11 × fuel price + 4.00) × 1.20, with fuel at 30.72 + 0.50, at 45.00 and at 40.00.
    await seller.goto("/cases/1?hour=7");
    assert.deepEqual((await cells(seller, "Caps by output"))[0], ["50", "416.90", "598.80", "532.80"]);
    await screenshot(seller, "move case");
    for (const [page, shown, hidden] of [[seller, /45\.00/, /7\.77/], [buyer, /7\.77/, /45\.00/]]) {
      await page.goto(`/resources/${RESOURCE}/caps/2026-01-24?hour=7`);
      assert.match(await text(page), shown);
      assert.doesNotMatch(await text(page), hidden);
    }
  });
});
