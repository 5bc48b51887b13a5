"use strict";
const main = document.querySelector("main");
const figures = [...main.querySelectorAll("figure")];
const details = document.getElementById("details");
const threads = document.getElementById("threads");
const words = new Map();
const viewsOf = new Map();
const threadOf = new Map();
let marks = [];

const wordsAt = (keys) => keys.split(" ").map((key) => words.get(key)).filter(Boolean);
const isOn = (id) => document.getElementById(id).checked;
const arcsBeside = (element) => [...element.closest("figure").querySelectorAll(".arc")];

function select(arc) {
  for (const [element, name] of marks) element.classList.remove(name);
  marks = [];
  details.hidden = !arc;
  if (!arc) return;
  marks.push([arc, "selected"]);
  if (threadOf.has(arc)) marks.push([threadOf.get(arc), "selected"]);
  for (const word of wordsAt(arc.dataset.support)) marks.push([word, "support"]);
  for (const word of wordsAt(arc.dataset.ends)) marks.push([word, "end"]);
  for (const [element, name] of marks) element.classList.add(name);
  const lines = arc.querySelector("title").textContent.split("\n");
  details.firstElementChild.replaceChildren(
    ...lines.map((line) => Object.assign(document.createElement("p"), { textContent: line })),
  );
}

// One arc of each sentence is a tab stop, so that Tab goes by sentences and the arrow keys by arcs.
function focus(arc) {
  for (const other of arcsBeside(arc)) other.setAttribute("tabindex", other === arc ? 0 : -1);
  arc.focus();
  select(arc);
}

// A link across sentences leaves its picture at the left edge. Carry it up the margin to the word at its far end.
function drawThreads() {
  threads.replaceChildren();
  const page = main.getBoundingClientRect();
  main.querySelectorAll(".arc.across").forEach((arc, count) => {
    const far = wordsAt(arc.dataset.ends).find((word) => word.closest("figure") !== arc.closest("figure"));
    if (!far) return;
    const line = arc.querySelector(".line").getBoundingClientRect();
    const word = far.getBoundingClientRect();
    const [startX, startY] = [line.left - page.left, line.bottom - page.top];
    const [endX, endY] = [word.left + word.width / 2 - page.left, word.bottom - page.top + 3];
    const thread = document.createElementNS(threads.namespaceURI, "path");
    thread.setAttribute("d", `M${startX} ${startY}H${4 + 4 * (count % 4)}V${endY}H${endX}v-4`);
    threads.append(thread);
    threadOf.set(arc, thread);
  });
}

function prepare(figure) {
  for (const word of figure.querySelectorAll(".word")) words.set(word.dataset.word, word);
  arcsBeside(figure).forEach((arc, place) => {
    arc.setAttribute("role", "button");
    arc.setAttribute("tabindex", place ? -1 : 0);
  });
}

async function unpack(picture) {
  const stream = new DecompressionStream("deflate");
  const writer = stream.writable.getWriter();
  writer.write(Uint8Array.from(atob(picture.dataset.views), (character) => character.charCodeAt(0)));
  writer.close();
  const plain = picture.innerHTML;
  return { plain, ...(await new Response(stream.readable).json()) };
}

async function showView(figure) {
  const picture = figure.querySelector(".picture");
  if (!viewsOf.has(picture)) {
    if (!isOn("features") && !isOn("one-line")) return;
    viewsOf.set(picture, unpack(picture));
  }
  const views = await viewsOf.get(picture);
  const base = isOn("features") ? "features" : "plain";
  // A sentence that fits the page has no view of its own for one line.
  const view = isOn("one-line") && views[`${base} one-line`] ? `${base} one-line` : base;
  if (view === (picture.dataset.view ?? "plain")) return;
  picture.innerHTML = views[view];
  picture.dataset.view = view;
  prepare(figure);
}

async function showChosenViews() {
  const inSight = figures.find((figure) => figure.getBoundingClientRect().bottom > 60);
  const top = inSight?.getBoundingClientRect().top;
  main.classList.toggle("with-rejected", isOn("rejected"));
  await Promise.all(figures.map(showView));
  if (inSight && !inSight.hidden) window.scrollBy(0, inSight.getBoundingClientRect().top - top);
  select(null);
  drawThreads();
  main.dispatchEvent(new Event("redrawn"));
}

figures.forEach(prepare);
for (const box of document.querySelectorAll("nav input")) box.addEventListener("change", showChosenViews);
// Listeners go on the document, since a browser makes any SVG element that listens for focus a tab stop.
document.addEventListener("click", (event) => {
  const arc = event.target.closest(".arc");
  if (arc) focus(arc);
  else if (!details.contains(event.target)) select(null);
});
document.addEventListener("focusin", (event) => {
  if (event.target.matches(".arc")) select(event.target);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") select(null);
  if (!event.target.matches(".arc") || event.altKey || event.ctrlKey || event.metaKey) return;
  const arcs = arcsBeside(event.target);
  const place = arcs.indexOf(event.target);
  const next = { ArrowRight: place + 1, ArrowLeft: place - 1, Home: 0, End: arcs.length - 1, Enter: place, " ": place };
  if (arcs[next[event.key]]) {
    event.preventDefault();
    focus(arcs[next[event.key]]);
  }
});
window.addEventListener("resize", drawThreads);
drawThreads();
