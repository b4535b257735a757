// Finds the pages by their links, so that a new page is covered without being named here.

/** The address without its numbers, days and Resource names. Only a case's own page is told apart by its state. */
function shapeOf({ href, state }) {
  const { pathname, searchParams } = new URL(href);
  const route = pathname.replace(/\d{4}-\d\d-\d\d/, "{day}").replace(/\/(\d+|[A-Z][^/]*)(?=\/|$)/g, "/{id}");
  if (route === "/cases/{id}") return state && `${route} ${state}`;
  if (route === "/cases" && searchParams.has("state")) return undefined;
  return route;
}

function linksOn(page) {
  return page.evaluate(() =>
    [...document.links]
      .filter((link) => link.origin === location.origin)
      .map((link) => ({ href: link.href.split("#")[0], state: link.closest("tr")?.querySelector(".tag")?.textContent })),
  );
}

/** The list of cases under each state's filter, since its first page may not show them all. */
async function caseLinks(page) {
  await page.goto("/cases");
  const boxes = page.getByRole("group", { name: "States" }).getByRole("checkbox");
  const links = [];
  for (const state of await boxes.evaluateAll((boxes) => boxes.map((box) => box.value))) {
    await page.goto(`/cases?state=${state}`);
    links.push(...(await linksOn(page)).filter((link) => link.state));
  }
  return links;
}

/** Opens one page of each shape, and yields the shape while it is open. A broken link goes to `faults`. */
export async function* crawl(page, faults) {
  const queue = [{ href: page.url() }, ...(await caseLinks(page))];
  const seen = new Set();
  for (const link of queue) {
    const shape = shapeOf(link);
    if (!shape || seen.has(shape)) continue;
    seen.add(shape);
    const reply = await page.request.get(link.href);
    if (!reply.ok()) faults.push(`${link.href} answers ${reply.status()}`);
    else if (reply.headers()["content-type"].startsWith("text/html")) {
      await page.goto(link.href);
      queue.push(...(await linksOn(page)));
      yield shape;
    }
  }
}
