// Finds the pages by their links, so that a new page is covered without being named here.

const CASE = "/cases/{id}";

/** The path without its numbers, days and Resource names. */
function routeOf(href) {
  return new URL(href).pathname.replace(/\d{4}-\d\d(-\d\d)?/, "{day}").replace(/\/(\d+|[A-Z][^/]*)(?=\/|$)/g, "/{id}");
}

async function linksOn(page) {
  const links = await page.evaluate(() => [...document.links].filter((it) => it.origin === location.origin).map((it) => it.href));
  return links.map((href) => ({ href: href.split("#")[0], shape: routeOf(href) }));
}

/** One case in each state that the list can be filtered by. */
async function caseInEachState(page) {
  await page.goto("/cases");
  const boxes = page.locator("[role=search] input[name=state]");
  const cases = [];
  for (const state of await boxes.evaluateAll((boxes) => boxes.map((box) => box.value))) {
    await page.goto(`/cases?state=${state}`);
    const first = (await linksOn(page)).find((link) => link.shape === CASE);
    if (first) cases.push({ href: first.href, shape: `${CASE} ${state}` });
  }
  return cases;
}

/** Opens one page of each shape, and yields the shape while it is open. A broken link goes to `faults`. */
export async function* crawl(page, faults) {
  const queue = [{ href: page.url(), shape: routeOf(page.url()) }, ...(await caseInEachState(page))];
  const seen = new Set([CASE]);
  for (const { href, shape } of queue) {
    if (seen.has(shape)) continue;
    seen.add(shape);
    const reply = await page.request.get(href);
    if (!reply.ok()) faults.push(`${href} answers ${reply.status()}`);
    else if (reply.headers()["content-type"].startsWith("text/html")) {
      await page.goto(href);
      queue.push(...(await linksOn(page)));
      yield shape;
    }
  }
}
