// What every page must pass.
import axe from "axe-core";
import { DESKTOP, PHONE, screenshot } from "./browser.js";

async function faultsInView(isPhone) {
  // axe would fetch the stylesheet by script, which the content policy forbids.
  // Contrast is its slowest rule, and does not change with the width.
  const rules = { "color-contrast": { enabled: !isPhone } };
  const { violations } = await axe.run({ preload: false, resultTypes: ["violations"], rules });
  const faults = violations.map(({ id, nodes }) => `${id} (${nodes.length}): ${nodes[0].html.slice(0, 160)}`);
  const { scrollWidth, clientWidth } = document.documentElement;
  return scrollWidth > clientWidth ? [...faults, `scrolls sideways by ${scrollWidth - clientWidth}px`] : faults;
}

/** Gathers console errors from now on, and the faults of each page given to `check`. */
export function audit(page, who) {
  const faults = [];
  page.on("pageerror", (error) => faults.push(`${page.url()}: ${error}`));
  page.on("console", (message) => {
    // Chromium logs the status of a refusal or an error page too.
    const isOwnStatus = /status of 4\d\d/.test(message.text()) && !message.location().url.includes("/assets/");
    if (message.type() === "error" && !isOwnStatus) faults.push(`${page.url()}: ${message.text()}`);
  });

  async function check(name) {
    await page.evaluate(axe.source);
    await page.evaluate(() => {
      // A page that has more repeats one kind, as the API's reference does.
      for (const details of [...document.querySelectorAll("details")].slice(0, 40)) details.open = true;
      // axe does not judge contrast over a gradient, which is how a table's scroll shadows are drawn.
      for (const table of document.querySelectorAll(".scroll")) table.style.background = "none";
    });
    for (const [width, size] of Object.entries({ phone: PHONE, desktop: DESKTOP })) {
      await page.setViewportSize(size);
      faults.push(...(await page.evaluate(faultsInView, size === PHONE)).map((fault) => `${name}, ${width}: ${fault}`));
      await screenshot(page, `${who} ${width} ${name}`);
    }
  }

  return { faults, check };
}
