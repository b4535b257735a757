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

const grid = document.querySelector(".grid");
if (grid) {
  const rows = [...grid.tBodies[0].rows];
  const near = (input, down, right) => {
    const cell = input.closest("td");
    return rows[cell.parentElement.sectionRowIndex + down]?.cells[cell.cellIndex + right]?.querySelector("input");
  };
  // A hint only. The server's exact check is the one that counts.
  const hint = (input) =>
    input.classList.toggle("under", parseFloat(input.value.replace(/[$,]/g, "")) <= Number(input.dataset.toBeat));
  grid.querySelectorAll("input").forEach(hint);
  grid.addEventListener("input", ({ target }) => hint(target));

  grid.addEventListener("keydown", (event) => {
    const down = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[event.key];
    if (!down || !event.target.matches("input")) return;
    event.preventDefault();
    const next = near(event.target, down, 0);
    next?.focus();
    next?.select();
  });

  grid.addEventListener("paste", (event) => {
    const block = event.clipboardData.getData("text").trimEnd().split(/\r?\n/).map((line) => line.split("\t"));
    if (!event.target.matches("input") || block.flat().length < 2) return;
    event.preventDefault();
    const pasted = block.flatMap((line, down) =>
      line.map((text, right) => [near(event.target, down, right), text.trim()]),
    );
    if (pasted.some(([input, text]) => !input && text)) {
      alert(
        `Nothing was pasted: ${block.length} rows by ${block[0].length} columns ` +
          "do not fit the open hours from this cell.",
      );
      return;
    }
    for (const [input, text] of pasted.filter(([input]) => input)) {
      input.value = text;
      hint(input);
    }
  });

  document.getElementById("fill_price")?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    document.getElementById("fill").click();
  });
}
