"use strict";
// Every page works without this. It adds a warning, a choice of products, a live filter and a
// place to drop a file.
const one = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

const todayInTokyo = () => new Date(Date.now() + 9 * 3600 * 1000).toISOString().slice(0, 10);

// Reads what this browser keeps under a key; or writes it; or, given null, forgets it.
function stored(key, value) {
  try {
    if (value === undefined) return JSON.parse(localStorage.getItem(key));
    if (value === null) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
  } catch {} // a browser may keep nothing
  return null;
}

const stale = one("s-stale");
if (stale) stale.hidden = todayInTokyo() <= stale.dataset.day;

for (const offer of all(".offered")) offer.hidden = navigator.language.split("-")[0] !== offer.lang;

// Shows the reader's own products; failing that, the most traded.
const choice = one("s-choice");
const picked = () => new Set(stored("rollcal products"));
function lead() {
  const own = picked();
  for (const box of all("[data-pick]")) box.checked = own.has(box.value);
  if (!choice || choice.hidden) return;
  const shown = own.size ? own : new Set(choice.dataset.usual.split(" "));
  for (const each of all("[data-products]")) each.classList.toggle("minor", !each.dataset.products.split(" ").some((id) => shown.has(id)));
  for (const each of all("[data-led]")) each.classList.toggle("minor", !each.querySelector("[data-products]:not(.minor)"));
  one("s-usual").hidden = own.size > 0;
  one("s-own").hidden = own.size === 0;
}
for (const box of all("[data-pick]")) {
  box.parentElement.hidden = false;
  box.onchange = () => {
    const own = picked();
    own[box.checked ? "add" : "delete"](box.value);
    stored("rollcal products", [...own]);
    lead();
  };
}
for (const each of all("#s-pick, #s-tick")) each.hidden = false;
addEventListener("pageshow", lead);
lead();

const filter = one("s-filter");
if (filter) {
  const products = all("[data-spellings]").map((line) => ({
    id: line.dataset.product, line, names: line.dataset.spellings.split(" "),
  }));
  const inHiragana = (text) => text.replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));

  const matching = (typed) => {
    const text = inHiragana(typed.normalize("NFKC").toLowerCase().replace(/^\w+:|[\s\-_・()[\]]/g, ""));
    const key = /^1\d{6}\w\w$/.test(text) ? "#" + text.slice(-2) : text;
    // A part of a name; failing that, the longest name that a contract's symbol begins with.
    for (let length = key.length; length >= Math.min(key.length, 1); length--) {
      const fits = (name) => (length === key.length ? name.includes(key) : name === key.slice(0, length));
      const found = products.filter((product) => product.names.some(fits));
      if (found.length) return found;
    }
    return [];
  };

  filter.hidden = false;
  filter.addEventListener("input", () => {
    const found = matching(filter.q.value);
    for (const product of products) product.line.hidden = !found.includes(product);
    for (const group of all("[data-group]")) {
      group.hidden = all("li", group).every((line) => line.hidden);
      group.open = Boolean(filter.q.value);
    }
    one("s-none").hidden = found.length > 0;
  });
  if (!filter.querySelector("button")) filter.addEventListener("submit", (event) => event.preventDefault());

  // Released addresses name a product or a group by its anchor on this page.
  const follow = () => {
    const product = products.find(({ id }) => [`#${id}`, `#p-${id}`].includes(location.hash));
    if (product) location.replace(product.line.querySelector("a").href);
    const target = one(location.hash.slice(1));
    if (target?.matches("details")) target.open = true;
  };
  addEventListener("hashchange", follow);
  follow();
}

for (const form of all(".drop")) {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    form.file.files = event.dataTransfer.files;
    form.requestSubmit();
  });
}
