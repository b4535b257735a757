import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, button, follow } from "./support/browser.js";
import { cell, openTomorrow, paste } from "./support/grid.js";
import { TRADER, openMarket } from "./support/market.js";

const [FIRST, SECOND] = ["MESA_CT1", "MESA_CT2"];

test("the grid behaves like a spreadsheet", async (t) => {
  const { setClock, join } = await openMarket(t, [FIRST, SECOND]);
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

  await t.test("a fill that would replace typed prices is shown before it is submitted", async () => {
    await trader.getByRole("textbox", { name: /^Price/ }).fill("20");
    await follow(button(trader, "Submit prices"));
    assert.match(await trader.getByRole("alert").innerText(), /replaced prices in the grid/);
    assert.deepEqual(await values(FIRST, [1, 2, 3]), ["20", "20", "20"]);
  });

  await t.test("on a phone, the first open hour leads the grid and its cell is in sight", async () => {
    await setClock("2026-01-15T05:00:00-06:00");
    await trader.setViewportSize(PHONE);
    await trader.goto("/submit");
    assert.equal(await trader.getByRole("rowheader").first().innerText(), "8");
    const { x, width } = await cell(trader, FIRST, 8).boundingBox();
    assert.ok(x + width <= PHONE.width);
  });
});
