// Comfort only: every page works without this.
"use strict";

document.querySelector(".errors")?.focus();

for (const element of document.querySelectorAll("[data-needs-script]")) element.hidden = false;

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-print]")) print();
  if (target.matches("[data-tick-all]")) {
    for (const box of target.closest("table").querySelectorAll("tbody [type=checkbox]")) box.checked = target.checked;
  }
  if (target.matches("[data-choose-all]")) {
    const radios = target.form.querySelectorAll(`[type=radio][value=${target.dataset.chooseAll}]:not([data-unowed])`);
    for (const radio of radios) radio.checked = true;
    for (const price of target.form.querySelectorAll(".verdicts [inputmode]")) price.value = "";
  }
});

// A lower price means approval, and a rejection has none.
document.querySelector(".verdicts")?.addEventListener("input", ({ target }) => {
  const row = target.closest("tr");
  if (target.value === "rejected") row.querySelector("[inputmode]").value = "";
  else if (target.value) row.querySelector("[value=approved]").checked = true;
});

// Paper cannot be unfolded, so folded details are opened for printing.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open])");
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});

// A file over the limit is refused here, before minutes go into sending it.
for (const input of document.querySelectorAll("[data-max-mb]")) {
  input.addEventListener("change", () => {
    const large = [...input.files].find((file) => file.size > input.dataset.maxMb * 2 ** 20);
    input.setCustomValidity(large ? `${large.name} is larger than the limit of ${input.dataset.maxMb} MB.` : "");
    input.reportValidity();
  });
}

// Countdowns run on from the time that the server drew the page at. The browser's clock only measures how long ago.
{
  const clock = document.querySelector(".who time");
  const [drawn, loaded] = [Date.parse(clock?.dateTime), Date.now()];
  const dueOf = (element) => Date.parse(element.dataset.due ?? element.previousElementSibling.dateTime);
  const countdowns = [...document.querySelectorAll("[data-due], time[datetime] + small")].filter(
    (element) => / (left|ago)$/.test(element.textContent.trim()) && dueOf(element),
  );
  // The words of `Context::time_left`.
  const amount = (span) => {
    const all = Math.floor(span / 60_000);
    const [days, hours, minutes] = [Math.floor(all / 1440), Math.floor(all / 60) % 24, all % 60];
    if (days) return days > 6 ? `${days} days` : `${days} d ${hours} h`;
    return hours ? `${hours} h ${minutes} min` : minutes ? `${minutes} min` : "under a minute";
  };
  const central = new Intl.DateTimeFormat("en-US", {
    timeZone: "America/Chicago", timeZoneName: "short", weekday: "short", month: "short", day: "numeric",
    year: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23",
  });
  const show = (element, text) => element.textContent !== text && (element.textContent = text);
  const tick = () => {
    const now = drawn + Math.max(0, Date.now() - loaded);
    const at = Object.fromEntries(central.formatToParts(now).map(({ type, value }) => [type, value]));
    show(clock, `${at.weekday} ${at.month} ${at.day}, ${at.year} ${at.hour}:${at.minute} ${at.timeZoneName}`);
    for (const element of countdowns) {
      const left = dueOf(element) - now;
      show(element, `${amount(Math.abs(left))} ${left < 0 ? "ago" : "left"}`);
      // What was past when the page was drawn stays as the server marked it.
      if (left >= 0 || dueOf(element) < drawn) continue;
      element.classList.remove("warn", "quiet");
      element.classList.add("bad");
    }
  };
  if (drawn) setInterval(tick, 1000);
}
