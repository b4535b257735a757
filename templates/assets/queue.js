// Keyboard shortcuts, and a "Next case" that follows the list from which a claim was opened.
(() => {
  if (!document.querySelector('.top a[href="/cases"]')) return;

  // A browser may refuse storage. Both comforts then last for one page.
  const stored = (store, name, value) => {
    try {
      if (value !== undefined) window[store].setItem(name, value);
      return window[store].getItem(name);
    } catch {
      return null;
    }
  };

  // Only on the way from a list to one of its claims, so that an old search does not steer for good.
  const list = document.querySelector("[data-list]");
  if (list || location.pathname === "/") stored("sessionStorage", "list", "");
  list?.addEventListener("click", ({ target }) => {
    if (target.closest("tbody a")) stored("sessionStorage", "list", list.dataset.list);
  });
  const filters = stored("sessionStorage", "list");
  for (const link of filters ? document.querySelectorAll('a[href^="/next?"]') : []) {
    link.setAttribute("href", `${link.getAttribute("href")}&${filters}`);
  }

  const rows = () => [...document.querySelectorAll("table.cases tbody tr")];
  const step = (by) => {
    const all = rows();
    const here = all.findIndex((row) => row.contains(document.activeElement));
    all[here < 0 ? 0 : here + by]?.querySelector("a").focus();
  };

  // A stray key must not cost a half-written reason.
  let hasTyped = Boolean(document.querySelector(".errors"));
  document.addEventListener("input", ({ target }) => (hasTyped ||= target.form?.getAttribute("method") === "post"));
  const open = (address) => {
    if (address && (!hasTyped || confirm("Leave this page, and lose what you have entered?"))) location.href = address;
  };
  const link = (selector) => document.querySelector(`main ${selector}`)?.href;
  const search = () => (list ? document.getElementById("q").focus() : open("/cases#q"));

  const shortcuts = {
    j: ["Go down a row", () => step(1)],
    k: ["Go up a row", () => step(-1)],
    Enter: ["Open the row's claim"],
    x: ["Tick the row", () => document.activeElement.closest(".cases tbody tr")?.querySelector("input")?.click()],
    n: ["Next case", () => open(link('a[href^="/next"]') ?? `/next?${list?.dataset.list ?? ""}`)],
    d: ["Decide this case", () => open(link('a[href$="/decide"]'))],
    "/": ["Search", search],
    c: ["All cases", () => open("/cases")],
    h: ["Home", () => open("/")],
    "?": ["Show this list", () => dialog.showModal()],
  };

  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const isOn = make("input", { type: "checkbox", checked: stored("localStorage", "shortcuts") !== "off" });
  isOn.addEventListener("change", () => stored("localStorage", "shortcuts", isOn.checked ? "on" : "off"));
  const keys = Object.entries(shortcuts).flatMap(([key, [label]]) => [
    make("dt", {}, make("kbd", {}, key)),
    make("dd", {}, label),
  ]);
  const dialog = make(
    "dialog",
    { className: "shortcuts", ariaLabel: "Keyboard shortcuts" },
    make("h2", {}, "Keyboard shortcuts"),
    make("dl", {}, ...keys),
    make("p", {}, make("label", { className: "tick" }, isOn, "Use shortcuts in this browser")),
    make("button", { className: "plain", onclick: () => dialog.close() }, "Close"),
  );
  document.body.append(dialog);
  const opener = make("button", { className: "link", onclick: () => dialog.showModal() }, "Keyboard shortcuts");
  document.querySelector("footer div.wide")?.append(opener);

  const typing = "input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]";
  document.addEventListener("keydown", (event) => {
    const act = Object.hasOwn(shortcuts, event.key) && shortcuts[event.key][1];
    if (!act || !isOn.checked || dialog.open || event.defaultPrevented || event.isComposing) return;
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.closest(typing)) return;
    event.preventDefault();
    act();
  });
})();
