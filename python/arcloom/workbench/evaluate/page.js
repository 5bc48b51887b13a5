// The filters. This follows the script of the page of parses, and uses its `figures` and `words`.
const errors = [...main.querySelectorAll("[data-filters]")].map((row) => ({ row, ...JSON.parse(row.dataset.filters) }));
const tally = document.createElement("output");
const menus = new Map(["relation", "rule", "cause"].map((name) => [name, menuFor(name)]));

function menuFor(name) {
  const counts = new Map();
  for (const value of errors.flatMap((error) => error[name])) counts.set(value, (counts.get(value) ?? 0) + 1);
  const menu = Object.assign(document.createElement("select"), { id: name, ariaLabel: name });
  const ranked = [...counts].sort((a, b) => b[1] - a[1]);
  menu.append(new Option(`Any ${name}`, ""), ...ranked.map(([value, count]) => new Option(`${value} (${count})`, value)));
  return menu;
}

function filter() {
  const shown = new Set();
  let count = 0;
  for (const error of errors) {
    const isWanted = [...menus].every(([name, menu]) => !menu.value || error[name].includes(menu.value));
    error.row.hidden = !isWanted;
    words.get(error.row.dataset.at).classList.toggle("passed-over", !isWanted);
    if (isWanted) shown.add(error.row.closest("figure"));
    count += isWanted;
  }
  for (const figure of figures) figure.hidden = !shown.has(figure);
  const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
  tally.value = `${counted(count, "error")} in ${counted(shown.size, "sentence")}`;
  document.querySelector("footer").textContent = tally.value;
}

for (const button of document.querySelectorAll("[data-filter]")) {
  const menu = menus.get(button.dataset.filter);
  button.disabled = ![...menu.options].some((option) => option.value === button.textContent);
  button.addEventListener("click", () => {
    menu.value = menu.value === button.textContent ? "" : button.textContent;
    filter();
  });
}
document.querySelector("nav").prepend(...menus.values());
document.querySelector("nav").append(tally);
for (const menu of menus.values()) menu.addEventListener("change", filter);
main.addEventListener("redrawn", filter);
filter();
