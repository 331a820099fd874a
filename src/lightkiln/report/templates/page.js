/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} selector
 * @returns {HTMLElementTagNameMap[Tag][]}
 */
function all(tag, selector = "*") {
  return [...document.querySelectorAll(tag)].filter((element) => element.matches(selector));
}

for (const image of all("img", "[data-copy]")) {
  image.src = all("img", `#${image.dataset.copy}`)[0].src;
}

for (const input of all("input", ".slider *")) {
  input.addEventListener("input", () => {
    input.parentElement?.style.setProperty("--split", `${input.value}%`);
  });
}

const [dialog] = all("dialog");
dialog.addEventListener("click", () => dialog.close());
for (const image of all("img", ".enlarge *")) {
  image.parentElement?.addEventListener("click", () => {
    all("img", "dialog *")[0].src = image.src;
    all("p", "dialog *")[0].textContent = image.alt;
    dialog.showModal();
  });
}

const collator = new Intl.Collator("en", { numeric: true });

/**
 * Cells with no number stay last in both directions.
 * @param {HTMLElement} a
 * @param {HTMLElement} b
 * @param {number} sign
 */
function compareCells(a, b, sign) {
  const [x, y] = [a.dataset.value, b.dataset.value];
  if (x !== undefined && y !== undefined) return sign * (Number(x) - Number(y));
  if (x !== undefined || y !== undefined) return x === undefined ? 1 : -1;
  return sign * collator.compare(a.textContent ?? "", b.textContent ?? "");
}

for (const table of all("table")) {
  const heads = [...table.rows[0].cells];
  for (const [column, head] of heads.entries()) {
    head.addEventListener("click", () => {
      const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const [body] = table.tBodies;
      const rows = [...body.rows];
      body.append(...rows.sort((a, b) => compareCells(a.cells[column], b.cells[column], sign)));
    });
  }
}
