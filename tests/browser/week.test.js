// The 35-case week as each role, with axe on every page of the way.
import assert from "node:assert/strict";
import { test } from "node:test";
import { audit } from "./support/audit.js";
import { button, cells, csv, field, follow, link, pdf } from "./support/browser.js";
import { cell, fillRange, openTomorrow } from "./support/grid.js";
import { ADMIN, MONITOR, OFFICER, TRADER, VALIDATOR, declare, openMarket } from "./support/market.js";
import { DATES, RESOURCES, day, priceOn, uploadLedger } from "./support/storm.js";

/** Three trades a day at the submitted price. On the 15th the dearest is bought too early, and the rest average 11.25. */
function tradesOn(date) {
  const trades = ["A", "B", "C"].map((letter) => ({ id: `T${date}${letter}`, price: priceOn(date) }));
  if (date !== 15) return trades;
  return trades.map((it, index) => ({ ...it, ...(index === 0 ? { price: "14.25", time: "11:00" } : { price: "11.25" }) }));
}

const words = (page) => page.locator("main").innerText();
const says = async (page, pattern) => assert.match(await words(page), pattern);
const menu = (page, section, name) =>
  follow(link(page.getByRole("navigation", { name: "Main" }), section)).then(
    () => name && follow(link(page.getByRole("navigation", { name: "Section" }), name)),
  );

async function selectAll(page) {
  await page.goto("/cases");
  await follow(link(page, "Work on all that match"));
}

/** Each person's page has a `check` that audits it. `hasScript` false serves them an empty script, as axe needs its own. */
async function gather(t, market, people, hasScript) {
  const audits = [];
  const pages = await Promise.all(
    people.map(async (person) => {
      const page = await market.join(person);
      if (!hasScript) await page.route("/assets/comfort.js", (route) => route.fulfill({ contentType: "text/javascript" }));
      const { faults, check } = audit(page, `${t.name} ${person.role}`);
      audits.push(faults);
      return Object.assign(page, { audit: check });
    }),
  );
  return [() => assert.deepEqual(audits.flat(), []), ...pages];
}

async function prove(analyst) {
  await selectAll(analyst);
  await uploadLedger(analyst, tradesOn);
  assert.equal(await analyst.locator("#findings .cause").count(), 1);
  await says(analyst, /T15A[^]*5 cases/);
  await analyst.audit("selection");

  await menu(analyst, "Cases", "Invoices");
  const invoices = DATES.flatMap(tradesOn).map(({ id }) => pdf(`invoice ${id}.pdf`));
  await field(analyst, "Invoices").setInputFiles(invoices);
  await follow(button(analyst, "Upload the invoices"));
  await analyst.audit("invoices");
  await follow(button(analyst, "Link the ticked invoices"));

  await menu(analyst, "Cases", "Trades");
  const trades = await cells(analyst, "Trades");
  // 840 hours of 1,200 MMBtu, all of it allocated.
  assert.match(trades.at(-1).join("|"), /All 21 trades\|1,008,000[^|]*\|1,008,000[^|]*\|0\b/);
  await analyst.audit("trades");
}

async function attest(officer, mailbox) {
  await mailbox.take(OFFICER.email, /35 cases.*ready to attest/i);
  await officer.goto("/");
  await officer.audit("ready");
  await follow(link(officer, "Attest all 35"));
  const height = await officer.evaluate(() => document.documentElement.scrollHeight);
  assert.ok(height < 2000, `the attestation is ${height}px tall`);
  await declare(officer);
  await follow(button(officer, "Attest 35 cases"));
}

for (const hasScript of [true, false]) {
  test(`a storm week ${hasScript ? "with" : "without"} script`, async (t) => {
    const market = await openMarket(t, RESOURCES);
    const { admin: api, mailbox, setClock } = market;
    const people = [TRADER, OFFICER, VALIDATOR, MONITOR, { ...ADMIN, email: "second@grid.example" }];
    const [assertAccessible, trader, officer, validator, monitor, admin] = await gather(t, market, people, hasScript);
    const cases = async () => (await api("GET", "/cases")).items.sort((a, b) => a.id - b.id);

    await t.test("the administrator enters the day's index price", async () => {
      await admin.goto("/");
      await admin.audit("home");
      await follow(link(admin, "Enter FIP").last());
      await admin.getByRole("textbox", { name: /^FIP/ }).fill("3.00");
      await follow(admin.getByRole("button", { name: /^Save/ }));
      assert.equal((await api("GET", `/fuel-prices/${day(15)}`)).fip_day, day(15));
    });

    await t.test("the trader submits seven days, is stopped at a slip, and withdraws an eighth", async () => {
      for (const date of [...DATES, 22]) {
        await setClock(`${day(date - 1)}T19:00:00-06:00`);
        await openTomorrow(trader);
        await fillRange(trader, 1, 24, priceOn(date));
        if (date === 15) {
          await cell(trader, "MESA_CT3", 7).fill("122.50");
          await follow(button(trader, "Submit prices"));
          await says(trader, /Are these prices right\?[^]*MESA_CT3/);
          assert.deepEqual(await cases(), []);
          await trader.audit("slip");
          await cell(trader, "MESA_CT3", 7).fill(priceOn(date));
        }
        await follow(button(trader, "Submit prices"));
      }
      await openTomorrow(trader);
      await follow(link(trader, "Withdraw this day"));
      await trader.audit("withdrawal");
      await follow(button(trader, "Withdraw these prices"));
      const states = (await cases()).map((it) => it.state);
      assert.deepEqual(states, [...Array(35).fill("awaiting_documents"), ...Array(5).fill("withdrawn")]);
      await setClock("2026-01-23T10:00:00-06:00");
    });

    await t.test("the analyst sees one cause, and each invoice lands on its day's five cases", async () => {
      await prove(trader);
      assert.deepEqual((await cases()).slice(0, 35).map((it) => it.documents.length), Array(35).fill(3));
      await trader.goto("/cases/3");
      await field(trader, "Files").first().setInputFiles(csv("blotter.csv", "trade,price\nT15A,14.25\nT15B,11.25\n"));
      await follow(button(trader, "Upload"));
    });

    await t.test("the officer is mailed, and attests all from a short page", () => attest(officer, mailbox));

    await t.test("the validator filters, saves a view, and asks five cases one question", async () => {
      await menu(validator, "Cases");
      await validator.audit("queue");
      await field(validator, "Findings").selectOption("any");
      await follow(button(validator, "Filter"));
      assert.equal((await cells(validator, "Cases and filings")).length, 5);
      await field(validator, "Name for this view").fill("With findings");
      await follow(button(validator, "Save this view"));
      await follow(link(validator, "Work on all that match"));
      await validator.locator("summary", { hasText: "Ask for information" }).click();
      await field(validator, "Question").fill("When was the first trade agreed?");
      await follow(button(validator, "Send the request"));
    });

    await t.test("the analyst answers them together", async () => {
      await trader.goto("/");
      await follow(link(trader, "Answer them together"));
      await trader.getByLabel("Your answer").fill("At eleven, before the deadline.");
      await trader.audit("answer");
      await follow(button(trader, "Send the answer"));
    });

    await t.test("the validator finds a case, reads it, refers it, and decides all in two steps", async () => {
      await menu(validator, "Cases");
      await field(validator, "Search").fill("CT3 Jan 15");
      await follow(button(validator, "Filter"));
      await follow(link(validator, "MESA_CT3"));
      await validator.locator("summary", { hasText: "Tell the market monitor" }).click();
      await follow(button(validator, "Notify the monitor"));
      await follow(link(validator, "blotter.csv"));
      assert.match(await validator.locator(".paper .left-out").innerText(), /T15A/);
      await validator.audit("reader");
      await follow(link(validator, "Decide"));
      await says(validator, /At eleven, before the deadline/);
      await validator.audit("decision");
      await validator.goto("/");
      await follow(link(validator, "Next case"));
      assert.match(validator.url(), /\/cases\/1$/);

      await selectAll(validator);
      await follow(button(validator, "Approve the clean cases"));
      await follow(link(validator, "See the outcomes"));
      await field(validator, "Reason, which the QSE reads").fill("The first trade was day-ahead gas.");
      await validator.audit("by cause");
      await follow(button(validator, "Decide the ticked cases as shown"));
      const decided = (await cases()).slice(0, 35);
      assert.deepEqual(decided.map((it) => it.state), [...Array(5).fill("partly_approved"), ...Array(30).fill("approved")]);
      // (11 × 11.25 + 4.00) × 1.20, at the curve's first point.
      const caps = await api("GET", `/resources/MESA_CT3/moc/${day(15)}`);
      assert.equal(caps.hours[6].validated[0].cap, "153.30");
      assert.match((await mailbox.take(TRADER.email, /5 cases partly approved/)).text, /day-ahead gas/);
    });

    await t.test("the monitor sees what was referred, and filters the trail", async () => {
      await monitor.goto("/");
      await says(monitor, /Referred to you[^]*MESA_CT3/);
      await monitor.audit("home");
      await menu(monitor, "Cases", "Audit trail");
      await field(monitor, "Action").fill("case.decided");
      await follow(button(monitor, "Filter"));
      assert.equal((await cells(monitor, "Events")).length, 35);
    });

    assertAccessible();
  });
}

test("a storm week in house", async (t) => {
  const market = await openMarket(t, RESOURCES, { inHouse: true });
  const [assertAccessible, officer] = await gather(t, market, [OFFICER], true);
  for (const date of DATES) {
    await market.setClock(`${day(date - 1)}T19:00:00-06:00`);
    await openTomorrow(officer);
    await fillRange(officer, 1, 24, priceOn(date));
    await follow(button(officer, "Save prices"));
    await menu(officer, "Submit", "Still to send");
    if (date === 15) await officer.audit("to send");
    await follow(button(officer, "Mark as sent"));
  }
  await market.setClock("2026-01-23T10:00:00-06:00");
  await prove(officer);
  await attest(officer, market.mailbox);

  await menu(officer, "Cases", "Packages");
  assert.equal((await cells(officer, "Case")).length, 35);
  await officer.audit("packages");
  const [zip] = await Promise.all([officer.waitForEvent("download"), button(officer, "Download the package").click()]);
  assert.equal(zip.suggestedFilename(), "fuelcase-package-35-cases.zip");
  await follow(button(officer, "Record as sent"));
  await says(officer, /Recorded as sent: 35 cases[^]*Nothing is ready to send/);

  await officer.goto("/cases/1");
  await says(officer, /Sent to ERCOT/);
  await officer.audit("case");
  await follow(link(officer, "Record ERCOT's decision"));
  await field(officer, "ERCOT's reason").fill("Letter of 23 January.");
  await follow(button(officer, "Record ERCOT's decision"));
  await says(officer, /Partly approved\s+by ERCOT\. Recorded by/);
  assertAccessible();
});
