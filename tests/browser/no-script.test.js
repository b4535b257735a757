import assert from "node:assert/strict";
import { test } from "node:test";
import { button, cells, follow } from "./support/browser.js";
import { cell, chooseHours, fillRange, openTomorrow } from "./support/grid.js";
import { TRADER, openMarket } from "./support/market.js";

const RESOURCE = "MESA_CT1";

test("a trader submits with JavaScript off, and a refused form keeps what was typed", async (t) => {
  const { mailbox, join } = await openMarket(t, [RESOURCE]);
  const trader = await join(TRADER, { javaScriptEnabled: false });

  await openTomorrow(trader);
  await fillRange(trader, 7, 7, "12.00");
  await chooseHours(trader, 8, 9);
  await trader.getByText("Paste a column from a spreadsheet").click();
  await trader.getByLabel("One price a line").fill("13.10\n14.20\n");
  await follow(button(trader, "Fill the grid"));
  await cell(trader, RESOURCE, 10).fill("fifteen");
  await follow(button(trader, "Submit prices"));

  assert.match(await trader.getByRole("alert").innerText(), /did not go through/);
  assert.equal(await cell(trader, RESOURCE, 10).inputValue(), "fifteen");
  await cell(trader, RESOURCE, 10).fill("15");
  await follow(button(trader, "Submit prices"));

  assert.deepEqual(await cells(trader, "Hours"), [
    ["7", "12.00", "Accepted"],
    ["8", "13.10", "Accepted"],
    ["9", "14.20", "Accepted"],
    ["10", "15.00", "Accepted"],
  ]);
  await mailbox.take(TRADER.email, /\/submissions\/1\b/);
});
