// The grid of prices.
{
  // A tab remembers what was typed for each day and Resource, until a receipt has it or the user signs out.
  const user = document.querySelector(".who a[href='/account']")?.textContent;
  const drafts = (work) => {
    try {
      const key = `prices of ${user}`;
      const all = JSON.parse(sessionStorage.getItem(key)) ?? {};
      const result = work(all);
      sessionStorage.setItem(key, JSON.stringify(all));
      return result;
    } catch {
      // The browser keeps nothing for this site.
    }
  };
  document.querySelector("[action='/sign-out']")?.addEventListener("submit", () => {
    drafts((all) => Object.keys(all).forEach((subject) => delete all[subject]));
  });
  for (const { dataset } of document.querySelectorAll("[data-receipt-of]")) {
    drafts((all) => all[dataset.receiptOf]?.isSent && delete all[dataset.receiptOf]);
  }

  const grid = document.querySelector("#prices .grid");
  if (grid) {
    const form = grid.closest("form");
    const rows = [...grid.tBodies[0].rows];
    const headings = [...grid.tHead.rows[0].cells];
    const columns = () => headings.filter((heading) => heading.dataset.resource && !heading.hidden);
    const inputAt = (row, heading) => row?.cells[heading?.cellIndex]?.querySelector("input");
    const inputsOf = (heading) => rows.map((row) => inputAt(row, heading)).filter(Boolean);
    const subjectOf = (heading) => `${form.elements.day.value} ${heading.dataset.resource}`;
    const headingOf = (input) => headings[input.closest("td").cellIndex];

    const news = document.getElementById("grid-news");
    const tell = (...parts) => {
      news.hidden = false;
      news.replaceChildren(...parts);
    };
    // A hint only. The server's exact check is the one that counts.
    const hint = (input) =>
      input.classList.toggle("under", parseFloat(input.value.replace(/[$,]/g, "")) <= Number(input.dataset.toBeat));
    const remember = (heading, isSent = false) => {
      const typed = inputsOf(heading).filter((input) => input.value);
      const cells = Object.fromEntries(typed.map((input) => [input.name, input.value]));
      drafts((all) => (all[subjectOf(heading)] = { cells, isSent }));
    };
    const write = (cells) => {
      for (const [input, text] of cells) {
        input.value = text;
        hint(input);
      }
      new Set(cells.map(([input]) => headingOf(input))).forEach((heading) => remember(heading));
    };

    // Only ever on request, so that nothing is sent that the trader did not put there.
    const [inUse, blank] = [true, false].map((has) =>
      columns().filter((heading) => inputsOf(heading).some((input) => input.value) === has),
    );
    const earlier = blank
      .flatMap((heading) => Object.entries(drafts((all) => all[subjectOf(heading)]?.cells) ?? {}))
      .map(([name, text]) => [document.getElementById(name), text])
      .filter(([input]) => input);
    if (earlier.length) {
      const button = Object.assign(document.createElement("button"), { type: "button", className: "plain" });
      button.textContent = "Put them back";
      button.addEventListener("click", () => {
        write(earlier.filter(([input]) => !input.value));
        tell("They are back in the grid.");
      });
      tell(`Typed earlier in this tab, with no receipt: ${earlier.length} of this day's prices.`, button);
    }
    inUse.forEach((heading) => remember(heading));
    grid.querySelectorAll("input").forEach(hint);
    grid.addEventListener("input", ({ target }) => {
      hint(target);
      remember(headingOf(target));
    });
    form.addEventListener("submit", ({ submitter }) => {
      const typed = columns().filter((heading) => inputsOf(heading).some((input) => input.value));
      typed.forEach((heading) => remember(heading, !submitter?.hasAttribute("formaction")));
    });

    // An unticked Resource is not sent, so it leaves the grid at once. One that is not drawn yet must be asked for.
    form.addEventListener("change", ({ target }) => {
      if (target.name !== "resource") return;
      const heading = headings.find(({ dataset }) => dataset.resource === target.value);
      if (heading) for (const row of grid.rows) row.cells[heading.cellIndex].hidden = !target.checked;
      else if (target.checked) tell(`Choose Show these to add ${target.value} to the grid.`);
    });

    // Where the grid scrolls by itself, its headings stick to its own top, which the page may scroll away.
    const follow = () => {
      const frame = grid.parentElement;
      const above = getComputedStyle(frame).overflowY === "visible" ? 0 : -frame.getBoundingClientRect().top;
      grid.style.setProperty("--out-of-sight", `${Math.max(0, above)}px`);
    };
    for (const event of ["scroll", "resize", "focusin"]) addEventListener(event, follow);

    grid.addEventListener("keydown", (event) => {
      const down = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[event.key];
      if (!down || !event.target.matches("input")) return;
      event.preventDefault();
      const next = inputAt(rows[event.target.closest("tr").sectionRowIndex + down], headingOf(event.target));
      next?.focus();
      next?.select();
    });

    grid.addEventListener("paste", (event) => {
      const lines = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\r?\n/);
      const hours = Number(form.dataset.hours);
      while (lines.length > 1 && lines.length !== hours && !lines.at(-1).trim()) lines.pop();
      const block = lines.map((line) => line.split("\t"));
      if (!event.target.matches("input") || block.flat().length < 2) return;
      event.preventDefault();
      // A line for every hour of the day: each goes to its own hour, wherever it is pasted.
      const isWholeDay = block.length === hours;
      const top = isWholeDay ? 0 : Number(event.target.closest("tr").dataset.place);
      const across = columns().slice(columns().indexOf(headingOf(event.target)));
      const rowAt = (down) => rows.find((row) => Number(row.dataset.place) === top + down && !row.matches(".closed"));
      const pasted = block.flatMap((line, down) =>
        isWholeDay && !rowAt(down) ? [] : line.map((text, right) => [inputAt(rowAt(down), across[right]), text.trim()]),
      );
      if (pasted.some(([input, text]) => !input && text)) {
        alert(
          `Nothing was pasted: ${block.length} rows by ${block[0].length} columns ` +
            "do not fit the open hours from this cell.",
        );
        return;
      }
      write(pasted.filter(([input, text]) => input && text));
      const closed = block.filter((_, down) => !rowAt(down)).length;
      if (isWholeDay && closed) tell(`Pasted the day's ${hours - closed} open hours. The other ${closed} have closed.`);
    });

    document.getElementById("fill_price")?.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      document.getElementById("fill").click();
    });
  }
}
