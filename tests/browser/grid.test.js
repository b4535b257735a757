import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, button, follow, link } from "./support/browser.js";
import { cell, fillRange, openTomorrow, paste } from "./support/grid.js";
import { TRADER, openMarket } from "./support/market.js";

const FLEET = ["MESA_CT1", "MESA_CT2", "MESA_CT3", "MESA_RIDGE_CC1_1", "MESA_RIDGE_CC1_2"];
const [FIRST, SECOND, THIRD] = FLEET;

test("the grid behaves like a spreadsheet", async (t) => {
  const { setClock, join } = await openMarket(t, FLEET);
  const trader = await join(TRADER);
  const values = (resource, hours) => Promise.all(hours.map((hour) => cell(trader, resource, hour).inputValue()));
  await openTomorrow(trader);

  await t.test("Enter moves down, and submits nothing", async () => {
    await cell(trader, FIRST, 1).focus();
    await trader.keyboard.type("12\n13\n");
    assert.deepEqual(await values(FIRST, [1, 2, 3]), ["12", "13", ""]);
  });

  await t.test("a pasted block spreads over hours and Resources", async () => {
    await paste(cell(trader, FIRST, 5), "12.10\t12.20\n13.10\t13.20\n");
    assert.deepEqual(await values(FIRST, [5, 6]), ["12.10", "13.10"]);
    assert.deepEqual(await values(SECOND, [5, 6]), ["12.20", "13.20"]);
  });

  await t.test("a block that does not fit is not pasted at all", async () => {
    const warning = trader.waitForEvent("dialog").then((dialog) => dialog.dismiss().then(() => dialog.message()));
    await paste(cell(trader, FIRST, 24), "12\n13\n");
    assert.match(await warning, /Nothing was pasted/);
    assert.deepEqual(await values(FIRST, [24]), [""]);
  });

  await t.test("cells outlive the page, and come back only when asked for", async () => {
    await follow(link(trader, "Tomorrow"));
    assert.deepEqual(await values(FIRST, [1, 5]), ["", ""]);
    await button(trader, "Put them back").click();
    assert.deepEqual(await values(FIRST, [1, 5]), ["12", "12.10"]);
  });

  await t.test("an unticked Resource leaves the grid, and neither it nor the fill box is sent", async () => {
    await trader.getByRole("checkbox", { name: SECOND }).uncheck();
    assert.equal(await cell(trader, SECOND, 5).isVisible(), false);
    await paste(cell(trader, FIRST, 7), "14\t15");
    assert.deepEqual(await values(THIRD, [7]), ["15"]);
    await trader.getByRole("textbox", { name: /^Price/ }).fill("20");
    await follow(button(trader, "Submit prices"));
    assert.match(await trader.getByRole("main").innerText(), /2 prices for MESA_CT2[^]*6 prices accepted/);
    await openTomorrow(trader);
    assert.match(await trader.getByRole("status").innerText(), /no receipt: 2 of/);
  });

  await t.test("a slip is shown with its cap, and sent once it is confirmed", async () => {
    await fillRange(trader, 1, 24, "14");
    await cell(trader, FIRST, 20).fill("140");
    await follow(button(trader, "Submit prices"));
    // (12 × 140 + 4) × 1.20, and the first term is 10.5 × 140.
    assert.match(await trader.locator("#check").innerText(), /140\.00[^]*about \$14\.00[^]*2020\.80/);
    await follow(button(trader, "They are right: submit all"));
    assert.match(await trader.getByRole("main").innerText(), /120 prices accepted/);
  });

  const isInSight = (locator) =>
    locator.evaluate((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    });
  const heading = (resource) => trader.locator(`th[data-resource=${resource}]`);

  await t.test("five Resources fit a laptop, under headings that stay in view", async () => {
    await trader.setViewportSize({ width: 1280, height: 720 });
    await openTomorrow(trader);
    await cell(trader, FIRST, 24).focus();
    for (const it of [...FLEET.map(heading), cell(trader, FLEET[4], 24), button(trader, "Submit prices")]) {
      assert.ok(await isInSight(it), `${it}`);
    }
  });

  await t.test("on a phone, a cell is in sight with its hour and its Resource", async () => {
    await setClock("2026-01-15T05:00:00-06:00");
    await trader.setViewportSize(PHONE);
    await trader.goto("/submit");
    const { x, width } = await cell(trader, FIRST, 8).boundingBox();
    assert.ok(x + width <= PHONE.width);
    await cell(trader, THIRD, 24).focus();
    for (const it of [heading(THIRD), cell(trader, THIRD, 24), trader.getByRole("rowheader").last()]) {
      assert.ok(await isInSight(it), `${it}`);
    }
  });

  await t.test("a pasted day takes its open hours, wherever it is pasted", async () => {
    await paste(cell(trader, FIRST, 12), Array.from({ length: 24 }, (_, index) => `${11 + index}\n`).join(""));
    assert.deepEqual(await values(FIRST, [8, 12, 24]), ["18", "22", "34"]);
  });

  await t.test("countdowns tick from the server's time, whatever the browser's clock says", async () => {
    await trader.clock.install({ time: "2031-06-01T12:00:00Z" });
    await trader.reload();
    const left = trader.locator(".grid time + small").first();
    assert.match(await left.innerText(), /^(1 h 0|59) min left$/);
    await trader.clock.fastForward("20:30");
    assert.equal(await left.innerText(), "39 min left");
    await trader.clock.fastForward("45:00");
    assert.equal(await left.innerText(), "5 min ago");
  });

  await t.test("a day is withdrawn in two clicks from the grid", async () => {
    await follow(link(trader, "Withdraw this day"));
    await follow(button(trader, "Withdraw these prices"));
    assert.match(await trader.getByRole("main").innerText(), /85 prices withdrawn/);
  });
});
