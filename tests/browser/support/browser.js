// Chromium, and the people who use it.
import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

export const DESKTOP = { width: 1280, height: 900 };
export const PHONE = { width: 360, height: 740 };

function findChromium() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const folders = process.env.PATH.split(path.delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
  if (!found) throw new Error("Chromium is not on PATH. Install it, or give its path in CHROMIUM.");
  return found;
}

export function launch() {
  return chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
}

/** A page with its own cookies. Its zone is far from Texas, which must make no difference. */
export async function newPage(browser, server, options = {}) {
  const context = await browser.newContext({ baseURL: server.url, viewport: DESKTOP, timezoneId: "Asia/Tokyo", ...options });
  return context.newPage();
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const link = (scope, name) => scope.getByRole("link", { name, exact: true });
export const field = (scope, name) => scope.getByLabel(name, { exact: true });

/** Clicks, and waits until the next page has loaded, even if its address is the same. */
export async function follow(control) {
  await Promise.all([control.page().waitForEvent("load"), control.click()]);
}

/** The text of each cell in the body of the table with this label. */
export async function cells(page, label) {
  const rows = page.getByRole("group", { name: label, exact: true }).getByRole("row");
  const all = await rows.evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText.trim())));
  return all.slice(1);
}

export const csv = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
export const pdf = (name) => ({ name, mimeType: "application/pdf", buffer: Buffer.from(`%PDF-1.4\n% ${name}\n`) });

export async function screenshot(page, name) {
  if (!process.env.SCREENSHOTS) return;
  const file = `${name.replace(/\W+/g, "-").replace(/-$/, "")}.png`;
  await page.screenshot({ path: path.join(process.env.SCREENSHOTS, file), fullPage: true });
}
