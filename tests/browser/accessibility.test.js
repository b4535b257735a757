import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { audit } from "./support/audit.js";
import { button, csv, field, follow, launch, link, newPage } from "./support/browser.js";
import { crawl } from "./support/crawl.js";
import { ADMIN, PASSWORD } from "./support/market.js";
import { start } from "./support/server.js";

const CASE_STATES = 10;
const ROLES = { trader: /^QSE user/i, officer: /^QSE officer/i, validator: /^Validator/, admin: /^Admin/, monitor: /^Market monitor/i };

let demo, browser;
before(async () => {
  demo = await start("demo");
  browser = await launch();
});
after(() => Promise.all([browser?.close(), demo?.stop()]));

async function enter(t, who) {
  const page = await newPage(browser, demo);
  t.after(() => page.context().close());
  const { faults, check } = audit(page, who);
  await page.goto("/");
  if (who !== "nobody") await follow(page.getByRole("button", { name: ROLES[who] }).first());

  /** Sends the form whatever the browser thinks of it, and checks the server's refusal. */
  async function checkRefusal(name) {
    await button(page, name).evaluate((button) => (button.form.noValidate = true));
    await follow(button(page, name));
    await page.getByRole("alert").waitFor();
    await check(`refused ${name}`);
  }
  return { page, faults, check, checkRefusal };
}

/** Which elements the page has and how they nest, whatever they say and however often they repeat. */
function markupOfMain() {
  const kind = (it) => `${it.tagName}.${it.getAttribute("class") ?? ""}`;
  const kinds = [...document.querySelectorAll("main *")].map((it) => `${kind(it.parentElement)}>${kind(it)}`);
  return `${location.pathname} ${[...new Set(kinds)].sort()}`;
}

const audited = new Set();
for (const who of ["nobody", ...Object.keys(ROLES)]) {
  test(`every page within reach is accessible: ${who}`, async (t) => {
    const { page, faults, check } = await enter(t, who);
    const shapes = [];
    for await (const shape of crawl(page, faults)) {
      shapes.push(shape);
      // Many pages are the same for several roles.
      const markup = await page.evaluate(markupOfMain);
      if (!audited.has(markup)) await check(shape);
      audited.add(markup);
    }
    t.diagnostic(`${shapes.length} pages`);
    assert.deepEqual(faults, []);
    assert.ok(shapes.includes("/notices/{id}"), `the crawl stopped short: ${shapes}`);
    if (who === "validator") assert.equal(shapes.filter((shape) => shape.startsWith("/cases/{id} ")).length, CASE_STATES);
  });
}

test("a visitor's refusals and error pages are accessible", async (t) => {
  const { page, faults, check, checkRefusal } = await enter(t, "nobody");
  await field(page, "Mail address").fill("stranger@example.com");
  await field(page, "Password").fill("not the password");
  await checkRefusal("Sign in");
  for (const path of ["/no-such-page", "/password/no-such-link"]) {
    await page.goto(path);
    await check(path);
  }
  assert.deepEqual(faults, []);
});

test("a QSE's refusals are accessible", async (t) => {
  const { page, faults, check, checkRefusal } = await enter(t, "officer");
  await follow(link(page, "Submit prices").first());
  const cell = page.getByLabel(/, hour ending 24$/).first();
  await cell.fill("twelve");
  await checkRefusal("Submit prices");
  await cell.fill("0.01");
  await follow(button(page, "Submit prices"));
  await link(page, "Correct the refused prices").waitFor();
  await check("refused price");

  await page.goto("/cases/selection?all=yes&state=awaiting_documents");
  await field(page, "The filled-in ledger").setInputFiles(csv("ledger.csv", "a,b\n1,2\n"));
  await checkRefusal("Upload the ledger");

  assert.equal((await page.goto("/users")).status(), 403);
  await check("forbidden");
  assert.deepEqual(faults, []);
});

test("a validator's refusals are accessible", async (t) => {
  const { page, faults, checkRefusal } = await enter(t, "validator");
  await page.goto("/cases?state=in_review");
  await follow(page.getByRole("rowheader").getByRole("link").first());
  await page.getByText("Extend a deadline").click();
  await checkRefusal("Extend");
  await follow(link(page, "Decide"));
  await page.getByLabel("Lower price for hour").first().fill("less");
  await checkRefusal("Record the decision");
  assert.deepEqual(faults, []);
});

test("an administrator's refusal is accessible", async (t) => {
  const { page, faults, checkRefusal } = await enter(t, "admin");
  await page.goto("/users");
  await checkRefusal("Make the invitation");
  assert.deepEqual(faults, []);
});

test("an import's previews are accessible", async (t) => {
  const { page, faults, check } = await enter(t, "admin");
  const file = field(page, "File of Fuel prices");
  for (const [name, text] of Object.entries({
    good: "day,fip\n2020-01-02,2.05\n",
    faulty: "day,fip\n2020-01-02,2.05\n2020-01-03,dear\n",
    doubtful: "a,b\n1,2\n",
    converted: "Trade Date,Hub,Price ($/therm),Status\n2020-01-03,Katy,0.21,Final\n2020-01-06,Katy,0.22,Void\n",
  })) {
    await page.goto("/imports");
    await file.setInputFiles(csv(`${name}.csv`, text));
    await follow(button(page.locator("form", { has: file }), "Preview"));
    await page.getByRole("heading", { name: `Preview of ${name}.csv` }).waitFor();
    await check(`${name} import`);
  }
  assert.deepEqual(faults, []);
});

test("the pages that carry a secret are accessible", async (t) => {
  const server = await start("serve");
  t.after(server.stop);
  const page = await newPage(browser, server);
  const { faults, check } = audit(page, "newcomer");
  // The command cannot know which free port the server took.
  const [invitation] = (await server.run("user", "add", ADMIN.email, "--role", ADMIN.role)).match(/\/password\/\S+/);
  await page.goto(invitation);
  await check("password");
  await field(page, "New password").fill(PASSWORD);
  await follow(button(page, "Set the password and sign in"));
  await check("first home");

  await page.goto("/account");
  await field(page, "What it is for").fill("Price feed");
  await follow(button(page, "Make a token"));
  await check("token");
  await page.goto("/account");
  await follow(button(page, "Make a calendar address"));
  await check("calendar");
  assert.deepEqual(faults, []);
});
