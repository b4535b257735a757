import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { button, cells, field, follow, link, newPage, pdf, screenshot } from "./support/browser.js";
import { cell, fillRange, openTomorrow, paste } from "./support/grid.js";
import { OFFICER, PASSWORD, TRADER, VALIDATOR, declare, openMarket } from "./support/market.js";

const RESOURCE = "MESA_CT1";
const SUBSCRIBER = "desk@retail.example";

const heading = (page) => page.getByRole("heading", { level: 1 }).innerText();
const linkIn = (mail) => mail.text.match(/http\S+/)[0];

test("one case runs from submission to its validated cap", async (t) => {
  const { server, browser, mailbox, admin, setClock, join } = await openMarket(t, [RESOURCE]);
  await admin("PUT", `/subscribers/${SUBSCRIBER}`);
  const [trader, officer, validator] = await Promise.all([TRADER, OFFICER, VALIDATOR].map((person) => join(person)));

  await t.test("the trader signs in with the password they chose", async () => {
    await follow(button(trader, "Sign out"));
    await trader.goto("/sign-in");
    await field(trader, "Mail address").fill(TRADER.email);
    await field(trader, "Password").fill(PASSWORD);
    await follow(button(trader, "Sign in"));
    assert.equal(await heading(trader), "What is due");
  });

  await t.test("the trader fills a range, pastes a column, and has one price refused", async () => {
    await openTomorrow(trader);
    await fillRange(trader, 7, 9, "12.00");
    await paste(cell(trader, RESOURCE, 10), "15.25\r\n4.50\r\n");
    await screenshot(trader, "case grid");
    await follow(button(trader, "Submit prices"));

    const [range, pasted, refused] = await cells(trader, "Hours");
    assert.deepEqual(range.slice(1), ["12.00", "Accepted"]);
    assert.deepEqual(pasted, ["10", "15.25", "Accepted"]);
    assert.match(refused.join(" "), /^11 4\.50 Refused .*4\.50/);
    await screenshot(trader, "case receipt");
    await mailbox.take(TRADER.email, /\/submissions\/1\b/);
  });

  await t.test("the trader corrects the refused price", async () => {
    await follow(link(trader, "Correct the refused prices"));
    assert.equal(await cell(trader, RESOURCE, 11).inputValue(), "4.50");
    await cell(trader, RESOURCE, 11).fill("4.51");
    await follow(button(trader, "Submit prices"));
    assert.deepEqual(await cells(trader, "Hours"), [["11", "4.51", "Accepted"]]);
    await mailbox.take(TRADER.email, /\/submissions\/2\b/);
  });

  await t.test("the trader uploads two documents, and gets the same bytes back", async () => {
    await setClock("2026-01-16T10:00:00-06:00");
    await follow(trader.getByRole("link", { name: /Open case/ }));
    await field(trader, "Files").first().setInputFiles(pdf("calculation.pdf"));
    await field(trader, "Files").last().setInputFiles(pdf("invoice.pdf"));
    await follow(button(trader, "Upload"));

    const [download] = await Promise.all([trader.waitForEvent("download"), link(trader, "Download invoice.pdf").click()]);
    assert.deepEqual(await readFile(await download.path()), pdf("invoice.pdf").buffer);
    assert.equal(await link(trader, "Check and attest").count(), 0);
  });

  await t.test("the Market Notice goes out by itself on the fifth Business Day", async () => {
    await setClock("2026-01-23T08:59:59-06:00");
    assert.deepEqual(mailbox.unreadBy(SUBSCRIBER), []);
    await setClock("2026-01-23T09:00:00-06:00");
    const mail = await mailbox.take(SUBSCRIBER, /M-\w012326-01/);

    const visitor = await newPage(browser, server);
    await visitor.goto("/notices");
    await follow(visitor.getByRole("link", { name: /M-\w012326-01/ }));
    for (const text of [mail.text, await visitor.getByRole("main").innerText()]) {
      assert.match(text, /January 15, 2026/);
      assert.doesNotMatch(text, /MESA|12\.00/i);
    }
  });

  await t.test("the officer follows a reminder, and attests", async () => {
    const reminder = await mailbox.take(OFFICER.email, /Reminder/i);
    await officer.goto(linkIn(reminder));
    await follow(link(officer, "Check and attest"));
    await declare(officer);
    await follow(button(officer, "Attest"));
    await officer.getByText(`${OFFICER.name}, Vice President, Fuels`).first().waitFor();
    await screenshot(officer, "case attestation");
  });

  await t.test("the validator takes the case and asks a question", async () => {
    await validator.goto("/");
    await follow(link(validator, RESOURCE).first());
    await field(validator, "Validator").selectOption({ label: VALIDATOR.name });
    await follow(button(validator, "Assign"));
    await validator.getByText("Ask for information").click();
    await field(validator, "Question").fill("Which trade covers hour 10?");
    await follow(button(validator, "Send the request"));
    assert.match(await heading(validator), /Information requested/);
  });

  await t.test("the trader answers from the mail", async () => {
    await trader.goto(linkIn(await mailbox.take(TRADER.email, /Which trade covers hour 10\?/)));
    await follow(link(trader, "Answer"));
    await trader.getByLabel("Your answer").fill("Trade 88, confirmation attached.");
    await field(trader, "Files").setInputFiles(pdf("confirmation.pdf"));
    await follow(button(trader, "Send the answer"));
  });

  await t.test("the validator reads the answer, and decides hour by hour", async () => {
    await validator.goto(linkIn(await mailbox.take(VALIDATOR.email, /answered/i)));
    await validator.getByText("Trade 88, confirmation attached.").first().waitFor();
    await follow(link(validator, "Decide"));
    await button(validator, "Approve all as submitted").click();
    await field(validator, "Lower price for hour ending 10").fill("14.00");
    await validator.getByRole("radio", { name: /^Reject.* 11$/ }).check();
    await field(validator, "Reason").fill("Hour 10 included a fee. No purchase covers hour 11.");
    await screenshot(validator, "case decision");
    await follow(button(validator, "Record the decision"));
    assert.match(await heading(validator), /Partly approved/);
  });

  await t.test("the trader is told, and sees the validated caps", async () => {
    await trader.goto(linkIn(await mailbox.take(TRADER.email, /Case 1 partly approved/)));
    // At 50 MW each cap is (11 × fuel price + 4.00) × 1.20. With no WAFP, the fuel price is 3.00 + 0.50.
    for (const [hour, operational, validated] of [
      [7, "163.20", "163.20"],
      [10, "206.10", "189.60"],
      [11, "64.33", "51.00"],
    ]) {
      await trader.goto(await link(trader, `Hour ${hour}`).getAttribute("href"));
      assert.deepEqual((await cells(trader, "Caps by output"))[0], ["50", "51.00", operational, validated]);
    }
    await screenshot(trader, "case decided");
  });
});
