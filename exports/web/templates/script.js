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

// Shows the products that were searched for; failing that the reader's own, or the most traded.
const choice = one("s-choice");
const picked = new Set(stored("rollcal products"));
function lead(found) {
  const own = found ?? (picked.size ? picked : new Set(choice.dataset.usual.split(" ")));
  for (const each of all(".names a")) each.classList.toggle("minor", !each.dataset.products.split(" ").some((id) => own.has(id)));
  for (const each of all("[data-led]")) each.classList.toggle("minor", !each.querySelector("a:not(.minor)"));
  one("s-usual").hidden = picked.size > 0;
  one("s-own").hidden = picked.size === 0;
  choice.hidden = Boolean(found);
}
if (choice) {
  for (const box of all(".products input")) {
    box.checked = picked.has(box.value);
    box.onchange = () => {
      picked[box.checked ? "add" : "delete"](box.value);
      stored("rollcal products", [...picked]);
      if (!choice.hidden) lead();
    };
  }
  for (const each of all("#s-pick, #s-tick, .products input")) each.hidden = false;
  if (!choice.hidden) lead();
}

const filter = one("s-filter");
if (filter) {
  const products = all("[data-spellings]").map((line) => ({
    id: line.dataset.products, link: line.querySelector("a"), names: line.dataset.spellings.split(" "),
  }));

  const matching = (typed) => {
    const text = typed.normalize("NFKC").toLowerCase().replace(/^\w+:|[\s\-_・()[\]]/g, "");
    const key = /^1\d{6}\w\w$/.test(text) ? "#" + text.slice(-2) : text;
    // A part of a name; failing that, the longest name that a contract's symbol begins with.
    for (let length = key.length; length >= Math.min(key.length, 1); length--) {
      const fits = (name) => (length === key.length ? name.includes(key) : name === key.slice(0, length));
      const found = products.filter((product) => product.names.some(fits));
      if (found.length) return found;
    }
    return [];
  };

  const apply = () => {
    const found = matching(filter.q.value);
    const ids = new Set(found.map((product) => product.id));
    for (const each of all("[data-products]")) each.hidden = !each.dataset.products.split(" ").some((id) => ids.has(id));
    for (const each of all("[data-filtered]")) each.hidden = all("[data-products]", each).every((inner) => inner.hidden);
    lead(filter.q.value ? ids : undefined);
    one("s-none").hidden = found.length > 0;
    one("s-matches").hidden = !filter.q.value || found.length > 12;
    one("s-matches").replaceChildren(...found.map(({ link }) =>
      Object.assign(document.createElement("a"), { href: link.href, textContent: link.textContent, className: "button" })));
  };
  filter.hidden = false;
  filter.addEventListener("input", apply);
  if (!filter.querySelector("button")) filter.addEventListener("submit", (event) => event.preventDefault());

  // A product was once an anchor on this page.
  const follow = () => {
    const product = products.find(({ id }) => [`#${id}`, `#p-${id}`].includes(location.hash));
    if (product) location.replace(product.link.href);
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
