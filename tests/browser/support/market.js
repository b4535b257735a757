// A sandbox with one QSE and its people, on the evening of 14 January 2026. FIP is $3.00.
import { button, field, follow, launch, newPage } from "./browser.js";
import { openMailbox } from "./mailbox.js";
import { start } from "./server.js";

export const QSE = "QMESA";
export const ADMIN = { email: "ada@grid.example", name: "Ada Whitlock", role: "admin" };
export const TRADER = { email: "tom@mesa.example", name: "Tom Arriaga", role: "qse-user", qse: QSE };
export const OFFICER = { email: "olga@mesa.example", name: "Olga Brandvold", role: "qse-officer", qse: QSE };
export const VALIDATOR = { email: "vik@grid.example", name: "Vik Castellan", role: "validator" };
export const MONITOR = { email: "mia@imm.example", name: "Mia Okafor", role: "monitor" };
export const PASSWORD = "frost on the wellhead";

const COSTS = {
  heat_rate_curve: [{ mw: 50, heat_rate: 11 }, { mw: 200, heat_rate: 12 }],
  variable_om: "4.00",
  gas_percent: 100,
  oil_percent: 0,
  solid_percent: 0,
};

/** Everything is stopped when the test `t` ends. */
export async function openMarket(t, resources, { inHouse } = {}) {
  const opened = [];
  t.after(async () => {
    for (const close of opened.reverse()) await close();
  });
  const mailbox = await openMailbox();
  opened.push(mailbox.close);
  const settings = { FUELCASE_SANDBOX: "true", FUELCASE_SMTP_URL: mailbox.url, ...(inHouse && { FUELCASE_IN_HOUSE: QSE }) };
  const server = await start("serve", settings);
  opened.push(server.stop);
  const browser = await launch();
  opened.push(() => browser.close());

  await server.run("user", "add", ADMIN.email, "--role", ADMIN.role);
  const admin = await server.apiAs(ADMIN.email);
  const setClock = (now) => admin("PUT", "/sandbox/clock", { now });
  await setClock("2026-01-14T19:00:00-06:00");
  await admin("PUT", `/qses/${QSE}`, { name: "Mesa Verde Power" });
  await admin("PUT", "/fuel-prices/2026-01-14", { fip: "3.00", fop: "18.00" });
  for (const name of resources) {
    await admin("PUT", `/resources/${name}`, { qse: QSE, commercial_operations_date: "1989-06-01", lsl: 50, hsl: 200 });
    await admin("PUT", `/resources/${name}/verifiable-costs/2025-01-01`, COSTS);
    await admin("PUT", `/resources/${name}/capacity-factors/2026-01`, { percent: 25 });
  }

  /** Invites the person, who chooses a password from the mail. Returns their page, signed in. */
  async function join(person, options) {
    await admin("POST", "/users", person);
    const invitation = await mailbox.take(person.email, /Your invitation/);
    const page = await newPage(browser, server, options);
    await page.goto(invitation.text.match(/http\S+\/password\/\S+/)[0]);
    await field(page, "New password").fill(PASSWORD);
    await follow(button(page, "Set the password and sign in"));
    await button(page, "Sign out").waitFor();
    return page;
  }

  return { server, browser, mailbox, admin, setClock, join };
}

/** Fills in the declaration, for one case or for many. */
export async function declare(page) {
  await field(page, "Your title").fill("Vice President, Fuels");
  await field(page, "I make this declaration.").check();
  await field(page, "Your password").fill(PASSWORD);
}
