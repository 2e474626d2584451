// "My positions": gathers a book, and shows what rollcal in the worker says of it. It knows no rule.
const form = one("book"), field = form.elements, settings = JSON.parse(form.dataset.settings);
const site = new URL(form.dataset.root || ".", location.href);
const KEY = `rollcal book ${site.pathname}`;
const emptyBook = () => ({ format: 1, files: [], cells: "", rows: [], holder: "ordinary", broker: "", early: "0", calendar: "" });

let book = emptyBook(), shownFor, latest = 0;

function complain(words) {
  one("problem").textContent = words ?? "";
  one("problem").hidden = !words;
}

async function workOffline() {
  const workers = navigator.serviceWorker;
  const inCharge = new Promise((resolve) => (workers.controller ? resolve() : (workers.oncontrollerchange = resolve)));
  await workers.register(new URL("offline.js", site));
  await Promise.race([inCharge, new Promise((resolve) => setTimeout(resolve, 3000))]);
  // These were not seen by a service worker that has only just taken charge.
  for (const page of [location.href, ...all(".language").map((link) => link.href)]) fetch(page).catch(() => {});
}

async function startWorker() {
  one("loading").hidden = false;
  await workOffline().catch(() => {}); // where that is not allowed, the page still works online
  const started = new Worker(URL.createObjectURL(new Blob([settings.worker], { type: "text/javascript" })), { type: "module" });
  started.onmessage = started.onerror = ({ data = { failed: true } }) => {
    if (data.progress) one("loading").querySelector("progress").value = data.progress * 0.9;
    else one("loading").hidden = true;
    if (data.failed) complain(one("problem").dataset.unloaded);
  };
  started.postMessage({ python: site + settings.python, rollcal: site + settings.rollcal, bytes: settings.bytes });
  return started;
}

async function ask(topic, about) {
  const { port1, port2 } = new MessageChannel();
  (await worker).postMessage({ topic, about, today: todayInTokyo(), lang: document.documentElement.lang }, [port2]);
  return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
}

function keep() {
  try {
    if (field.keep.checked) localStorage.setItem(KEY, JSON.stringify(book));
  } catch {
    // An older book must not come back tomorrow in place of this one.
    field.keep.checked = false;
    stored(KEY, null);
    complain(one("problem").dataset.unkept);
  }
}

function listParts() {
  const words = (select, value) => [...select.options].find((option) => option.value === value)?.text ?? value;
  const title = (part) => part.name ?? [
    words(field.product, part.product), part.month, words(field.side, part.side), part.lots,
    part.intent && `(${words(field.intent, part.intent).split(/[:（]/)[0]})`,
  ].join(" ");
  one("parts").replaceChildren(...[book.files, book.rows].flatMap((parts) => parts.map((part, index) => {
    const item = Object.assign(document.createElement("li"), { className: "tag", textContent: title(part) });
    const remove = Object.assign(document.createElement("button"), { type: "button", textContent: "×" });
    remove.ariaLabel = `${one("parts").dataset.remove}: ${title(part)}`;
    remove.onclick = () => { parts.splice(index, 1); field.file.focus(); show(); };
    item.append(remove);
    return item;
  })));
}

async function show() {
  const turn = ++latest;
  for (const name of ["cells", "holder", "broker", "early"]) if (field[name].value !== book[name]) field[name].value = book[name];
  listParts();
  if (latest > 1) complain(null);
  keep();
  shownFor = todayInTokyo();
  one("plan").ariaBusy = true;
  const isEmpty = !(book.files.length || book.rows.length || book.cells.trim());
  field.example.hidden = !isEmpty; // it must not be mixed into a real book
  const { value = "", error } = isEmpty ? {} : await ask("plan", book);
  if (turn !== latest) return;
  one("plan").innerHTML = value; // rendered by rollcal, which escapes every cell
  one("plan").ariaBusy = false;
  if (error) complain(error);
}

function dropExample() {
  book.rows = book.rows.filter((row) => !row.isExample);
}

// Files replace the earlier ones, since today's download must not be added to yesterday's.
async function take(files) {
  if (!files.length) return;
  if (files.reduce((sum, file) => sum + file.size, 0) > settings.megabytes * 1e6) return complain(one("problem").dataset.tooLarge);
  book.files = await Promise.all(files.map((file) => new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve({ name: file.name, content: reader.result?.split("base64,")[1] ?? "" });
    reader.readAsDataURL(file);
  })));
  dropExample();
  field.file.value = "";
  await show();
  one("plan").focus();
}

field.file.onchange = () => take([...field.file.files]);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (event.dataTransfer.files.length) event.preventDefault();
  take([...event.dataTransfer.files]);
});

let typing;
field.cells.oninput = () => {
  book.cells = field.cells.value;
  dropExample();
  clearTimeout(typing);
  typing = setTimeout(show, 400);
};
for (const name of ["holder", "broker", "early"]) field[name].onchange = () => { book[name] = field[name].value; show(); };

field.product.onchange = async () => {
  const product = field.product.value;
  field.contract.replaceChildren();
  const { value = [] } = product ? await ask("months", product) : {};
  if (product === field.product.value) field.contract.replaceChildren(...value.map(([id, month]) => new Option(month, id)));
};
form.onsubmit = (event) => {
  event.preventDefault();
  const row = Object.fromEntries(["product", "contract", "side", "lots", "intent"].map((name) => [name, field[name].value]));
  dropExample();
  book.rows.push({ ...row, month: field.contract.selectedOptions[0].text });
  field.intent.value = ""; // a delivery must not be carried into the next row unseen
  show();
};
field.example.onclick = async () => {
  const { value, error } = await ask("example", null);
  if (error || field.example.hidden) return complain(error);
  book.rows = value.map((row) => ({ ...row, isExample: true }));
  await show();
  one("plan").focus();
};

one("plan").onclick = ({ target }) => {
  if (target.download !== "mine.ics") return;
  book.calendar = target.href.split("base64,")[1];
  keep();
};
field.keep.onchange = () => (field.keep.checked ? keep() : stored(KEY, null));
field.forget.onclick = () => {
  if (!confirm(field.forget.dataset.question)) return;
  stored(KEY, null);
  field.keep.checked = false;
  book = emptyBook();
  show();
};
setInterval(() => shownFor !== todayInTokyo() && show(), 10_000);

const worker = startWorker();
const earlier = stored(KEY);
field.keep.checked = Boolean(earlier);
book = { ...book, ...earlier };
one("pasting").open = Boolean(book.cells);
show().then(() => {
  // On a phone, the answer for a kept book is below the form.
  if (earlier && latest === 1 && document.activeElement === document.body) one("plan").scrollIntoView();
});
