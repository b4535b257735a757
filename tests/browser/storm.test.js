import assert from "node:assert/strict";
import { test } from "node:test";
import { button, cells, field, follow, link, pdf, screenshot } from "./support/browser.js";
import { OFFICER, VALIDATOR, declare, openMarket } from "./support/market.js";
import { DATES, HOURS, RESOURCES, day, priceOn, uploadLedger } from "./support/storm.js";

function watchPosts(page) {
  const posts = [];
  page.on("request", (request) => request.method() === "POST" && posts.push(new URL(request.url()).pathname));
  return posts;
}

test("a storm's 35 cases are filed and decided together", async (t) => {
  const { server, mailbox, admin, setClock, join } = await openMarket(t, RESOURCES);
  const [officer, validator] = await Promise.all([join(OFFICER), join(VALIDATOR)]);
  const qse = await server.apiAs(OFFICER.email);
  for (const date of DATES) {
    await setClock(`${day(date - 1)}T19:00:00-06:00`);
    const hours = HOURS.map((hour) => ({ hour, wafp: priceOn(date) }));
    for (const resource of RESOURCES) await qse("POST", "/submissions", { resource, operating_day: day(date), hours });
  }
  await setClock("2026-01-22T10:00:00-06:00");
  const states = async () => (await admin("GET", "/cases")).items.map((it) => it.state);

  await t.test("the QSE files them in at most 5 form posts", async (t) => {
    const posts = watchPosts(officer);
    await officer.goto("/cases");
    await follow(link(officer, "Work on all that match"));
    await field(officer, "Files").first().setInputFiles(pdf("contract.pdf"));
    await field(officer, "Files").last().setInputFiles([pdf("invoice-1.pdf"), pdf("invoice-2.pdf")]);
    await follow(button(officer, "Upload the documents"));

    await uploadLedger(officer, (date) => [{ id: `T-${date}`, price: priceOn(date) }]);

    await declare(officer);
    await screenshot(officer, "storm filing");
    await follow(button(officer, "Attest 35 cases"));

    await officer.getByText("Prices and evidence of the 35 cases").click();
    const rows = await cells(officer, "Selected cases");
    assert.equal(rows.length, 35);
    for (const row of rows) assert.match(row.at(-1), /3 documents, ledger, attested\s+No finding/);
    assert.deepEqual(await states(), Array(35).fill("filed"));
    assert.ok(posts.length <= 5, posts.join(", "));
    t.diagnostic(`form posts to file: ${posts.length}`);
  });

  await t.test("a validator decides them in at most 3, and the QSE gets one mail", async (t) => {
    const posts = watchPosts(validator);
    await validator.goto("/cases");
    await field(validator, "Select every case on this page").check();
    await follow(button(validator, "Work on the ticked cases"));
    await follow(button(validator, "Approve the clean cases"));
    await screenshot(validator, "storm decided");

    assert.deepEqual(await states(), Array(35).fill("approved"));
    assert.ok(posts.length <= 3, posts.join(", "));
    t.diagnostic(`form posts to decide: ${posts.length}`);
    await mailbox.take(OFFICER.email, /35 cases approved/);
  });
});
