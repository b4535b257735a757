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
