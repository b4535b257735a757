// The grid of prices.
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
