// A storm week: five Resources, seven days, every hour.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { button, csv, field, follow, link } from "./browser.js";

export const RESOURCES = ["MESA_CT1", "MESA_CT2", "MESA_CT3", "MESA_CT4", "MESA_CT5"];
export const DATES = [15, 16, 17, 18, 19, 20, 21];
export const HOURS = Array.from({ length: 24 }, (_, index) => String(index + 1));
const BURN = 1200;

export const day = (date) => `2026-01-${date}`;
export const priceOn = (date) => `${date - 3}.25`;

/** Adds each hour's burn to the template, and each day's trades, which share that burn equally. */
function fillIn(template, tradesOn) {
  const [keys, ...lines] = template.replace(/^\uFEFF/, "").trim().split(/\r?\n/).map((line) => line.split(","));
  const rows = lines.map((line) => Object.fromEntries(keys.map((key, index) => [key, line[index]])));
  const burns = rows.filter((row) => row.record === "burn");
  assert.equal(burns.length, 840);
  for (const row of burns) Object.assign(row, { mmbtu: BURN, mwh: 110 });

  const trades = DATES.flatMap((date) =>
    tradesOn(date).map(({ id, price, time = "18:30" }, _, all) => {
      const volume = (BURN * HOURS.length * RESOURCES.length) / all.length;
      return {
        record: "purchase",
        operating_day: day(date),
        mmbtu: volume,
        trade_id: id,
        supplier: "Caliche Gas",
        kind: "intraday",
        purchased_at: `${day(date - 1)} ${time}`,
        trade_mmbtu: volume,
        price,
      };
    }),
  );
  return [keys, ...[...rows, ...trades].map((row) => keys.map((key) => row[key]))].map((line) => line.join(",")).join("\n");
}

/** From the page of the 35 selected cases. */
export async function uploadLedger(page, tradesOn) {
  const [template] = await Promise.all([page.waitForEvent("download"), link(page, "CSV").click()]);
  const ledger = fillIn(await readFile(await template.path(), "utf8"), tradesOn);
  await field(page, "The filled-in ledger").setInputFiles(csv("ledger.csv", ledger));
  await follow(button(page, "Upload the ledger"));
}
