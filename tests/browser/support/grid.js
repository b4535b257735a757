// The grid of hours on the submission page.
import { button, field, follow } from "./browser.js";

export const cell = (page, resource, hour) => field(page, `${resource}, hour ending ${hour}`);

export async function openTomorrow(page) {
  await page.goto("/");
  await follow(page.getByRole("navigation", { name: "Main" }).getByRole("link", { name: "Submit" }));
  await follow(page.getByRole("link", { name: "Tomorrow" }));
}

export async function chooseHours(page, from, to) {
  await field(page, "From hour").selectOption(String(from));
  await field(page, "To hour").selectOption(String(to));
}

export async function fillRange(page, from, to, price) {
  await chooseHours(page, from, to);
  await page.getByRole("textbox", { name: /^Price/ }).fill(price);
  await follow(button(page, "Fill the grid"));
}

export async function paste(input, text) {
  await input.page().context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await input.focus();
  await input.evaluate((_, text) => navigator.clipboard.writeText(text), text);
  await input.press("ControlOrMeta+V");
}
