// "My positions": gathers a book, and shows what rollcal in the worker says of it. It knows no rule.
const form = one("book"), field = form.elements, plan = one("plan");
const settings = JSON.parse(form.dataset.settings), months = JSON.parse(one("months").textContent);
const site = new URL(form.dataset.root || ".", location.href), ownPage = location.origin + location.pathname;
const keeper = new Keeper(`rollcal book ${site.pathname}`), runtime = new Runtime(site.href);
const SETTINGS = ["cells", "holder", "broker", "early"];
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

let shownFor, lookedOn, latest = 0, editing = null, plannedRows = [], downloads = [];

function complain(words) {
  one("problem").textContent = words ?? "";
  one("problem").hidden = !words;
}

// Python

async function startWorker() {
  one("loading").hidden = false;
  const isTheKeptCopy = location.search === "?kept";
  if (isTheKeptCopy) history.replaceState(null, "", ownPage);
  try {
    await runtime.workOffline().catch(() => {}); // where that is not allowed, the page still works online
    const files = await runtime.gather(settings, (share) => (one("loading").querySelector("progress").value = share * 0.9));
    const started = new Worker(URL.createObjectURL(new Blob([settings.worker], { type: "text/javascript" })), { type: "module" });
    started.postMessage({ python: site + settings.python, rollcal: site + settings.rollcal, files }, [...files.values()]);
    await new Promise((resolve, reject) => (started.onmessage = started.onerror = ({ data }) => (data?.ready ? resolve() : reject())));
    lookForNewerRules();
    return started;
  } catch {
    if (!isTheKeptCopy && navigator.serviceWorker?.controller && (await runtime.hasKept(ownPage))) reload("?kept");
    else complain(one("problem").dataset.unloaded);
    return new Promise(() => {}); // no question is ever answered
  } finally {
    one("loading").hidden = true;
  }
}

async function ask(topic, about) {
  const { port1, port2 } = new MessageChannel();
  (await worker).postMessage({ topic, about, today: todayInTokyo(), lang: document.documentElement.lang }, [port2]);
  return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
}

function reload(query = "") {
  if (query) location.replace(ownPage + query);
  else location.reload();
}

async function lookForNewerRules() {
  lookedOn = todayInTokyo();
  try {
    const found = await runtime.keepLatest(ownPage, settings);
    if (found.published >= settings.published && (found.rollcal !== settings.rollcal || found.published > settings.published)) reload();
  } catch {
    lookedOn = null; // so that coming back to the tab tries again
  }
}

// Showing

function listMonths(chosen) {
  const today = todayInTokyo(), { benchmark, expired } = field.contract.dataset;
  const held = (months[field.product.value] ?? []).filter(([id, , opens, , ends]) => id === chosen || (opens <= today && today <= ends));
  const trading = held.filter(([, , , lastDay]) => lastDay >= today);
  const leader = trading.find(([, , , , , leftOn]) => leftOn > today);
  field.contract.replaceChildren(...held.map((month) => {
    const [id, name] = month, remark = month === leader ? benchmark : trading.includes(month) ? "" : expired;
    const option = new Option(`${name}${remark && ` (${remark})`}` || "–", id);
    option.dataset.month = name;
    return option;
  }));
  field.contract.value = chosen ?? (leader ?? trading[0])?.[0] ?? "";
}

function rowTitle(row) {
  const words = (select, value) => [...select.options].find((option) => option.value === value)?.text ?? value;
  const [, month = row.month, , lastDay = ""] = months[row.product]?.find(([id]) => id === row.contract) ?? [];
  const expired = lastDay < todayInTokyo() && field.contract.dataset.expired;
  const side = [...field.side].find((radio) => radio.value === row.side)?.parentElement.textContent;
  const intent = row.intent && words(field.intent, row.intent).split(/[:（]/)[0];
  return [`${words(field.product, row.product)} ${month}`, [`${side} ${row.lots}`, intent, expired].filter(Boolean).join(" · ")];
}

function listBook({ files, rows }) {
  const { edit: editWord, remove: removeWord } = one("parts").dataset;
  const item = (title, detail, actions) => {
    const line = make("li"), words = make("p", { textContent: title });
    words.append(make("small", { textContent: detail }));
    line.append(words, ...actions.map(([textContent, onclick]) =>
      make("button", { type: "button", className: "button", textContent, onclick, ariaLabel: `${textContent}: ${title}` })));
    return line;
  };
  const removal = (title, change) => () => confirm(`${removeWord}: ${title}`) && edit(change);
  one("parts").replaceChildren(
    ...files.map((file) => item(file.name, "", [[removeWord, removal(file.name, (book) => (book.files = book.files.filter((each) => each.content !== file.content)))]])),
    ...rows.map((row) => item(...rowTitle(row), [[editWord, () => beginEditing({ ...row })], [removeWord, removal(rowTitle(row).join(" "), (book) => takeLots(book, row, Infinity))]])),
  );
}

// Links to data: addresses are reported not to download on iOS.
function offerDownloads() {
  downloads.splice(0).forEach(URL.revokeObjectURL);
  for (const link of all("[download]", plan)) {
    const [, type, content] = link.href.match(/^data:(.*);base64,(.*)/);
    downloads.push((link.href = URL.createObjectURL(new Blob([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))], { type }))));
    if (link.download === "mine.ics") link.onclick = () => void keeper.edit((book) => (book.calendar = content));
  }
}

function showWhatHasPassed() {
  for (const notice of all("[data-from]", plan)) notice.hidden = Date.now() < Date.parse(notice.dataset.from);
}

async function show() {
  const turn = ++latest, book = structuredClone(keeper.book);
  for (const name of SETTINGS) if (field[name].value !== book[name]) field[name].value = book[name];
  field.keep.checked = keeper.isKept;
  one("erasing").hidden = !keeper.isKept || matchMedia("(display-mode: standalone)").matches;
  one("book-title").hidden = one("book-actions").hidden = isEmpty(book) && !keeper.isKept;
  field.example.hidden = !isEmpty(book); // it must not be mixed into a real book
  form.classList.toggle("unkept", !isEmpty(book) && !keeper.isKept);
  listBook(book);
  shownFor = todayInTokyo();
  one("old").hidden = (Date.parse(shownFor) - Date.parse(settings.published)) / 86_400_000 <= settings.daysUntilOld;

  plan.ariaBusy = plan.inert = true;
  const { value = "", error } = isEmpty(book) ? {} : await ask("plan", book);
  if (turn !== latest) return;
  const unfolded = all("details[id][open]", plan).map((fold) => fold.id);
  plan.innerHTML = value; // rendered by rollcal, which escapes every cell
  for (const id of unfolded) one(id)?.setAttribute("open", "");
  plan.ariaBusy = plan.inert = false;
  plannedRows = book.rows;
  offerDownloads();
  showWhatHasPassed();
  if (error) complain(error);
}

// Editing

function edit(change) {
  complain(keeper.edit(change) ? null : one("problem").dataset.unkept);
  return show();
}

// The answer is above the form. Go to it, unless the reader has gone on to the next row.
function reveal() {
  if (plan.ariaBusy === "true" || document.activeElement.matches("#adding select, #adding input")) return;
  plan.focus({ preventScroll: true });
  scrollTo(0, 0);
}

function dropExample(book) {
  book.rows = book.rows.filter((row) => !row.isExample);
}

function beginEditing(row) {
  editing = row;
  field.add.textContent = row ? field.add.dataset.change : field.add.dataset.add;
  field.cancel.hidden = !row;
  field.intent.value = row?.intent ?? ""; // a delivery must not be carried into the next row unseen
  if (!row) return;
  for (const name of ["product", "side", "lots"]) field[name].value = row[name];
  listMonths(row.contract);
  field.lots.focus();
}

field.product.onchange = () => listMonths();
field.cancel.onclick = () => beginEditing(null);
form.onsubmit = (event) => {
  event.preventDefault();
  const row = Object.fromEntries(["product", "contract", "side", "intent"].map((name) => [name, field[name].value]));
  Object.assign(row, { lots: String(field.lots.valueAsNumber), month: field.contract.selectedOptions[0].dataset.month });
  const replaced = editing;
  beginEditing(null);
  field.add.focus();
  edit((book) => {
    if (replaced) takeLots(book, replaced, Infinity);
    if (replaced?.isExample) row.isExample = true;
    else dropExample(book);
    addRow(book, row);
  }).then(reveal);
};

field.example.onclick = async () => {
  const { value, error } = await ask("example", null);
  if (error || !isEmpty(keeper.book)) return error && complain(error);
  edit((book) => (book.rows = value.map((row) => ({ ...row, isExample: true })))).then(reveal);
};

// "Done": the first fill is the order's own, and any other leg goes in proportion.
plan.onsubmit = (event) => {
  event.preventDefault();
  const fills = JSON.parse(event.target.dataset.fills), share = event.target.lots.valueAsNumber / fills[0].lots;
  edit((book) => {
    const done = fills.map(({ row, lots }) => takeLots(book, plannedRows[row], Math.round(lots * share)));
    fills.forEach(({ becomes }, place) => becomes && done[place] && addRow(book, { ...becomes, lots: String(done[place]) }));
  }).then(reveal);
};
plan.onchange = ({ target: { dataset: { intentOf }, value } }) => {
  if (intentOf) edit((book) => (book.intents[intentOf] = value));
};

let typing;
field.cells.oninput = () => {
  const cells = field.cells.value;
  const isKept = keeper.edit((book) => {
    book.cells = cells;
    dropExample(book);
  });
  complain(isKept ? null : one("problem").dataset.unkept);
  clearTimeout(typing);
  typing = setTimeout(show, 400);
};
field.read.onclick = () => show().then(reveal);
for (const name of SETTINGS.slice(1)) field[name].onchange = ({ target: { value } }) => edit((book) => (book[name] = value));

// Files

async function savedBookIn(file) {
  try {
    const found = JSON.parse(await file.text());
    return "format" in found && "rows" in found ? found : null;
  } catch {
    return null;
  }
}

// A broker's files replace the earlier ones, since today's download must not be added to yesterday's.
async function take(files) {
  if (!files.length) return;
  const saved = files.length === 1 && (await savedBookIn(files[0]));
  if (saved && !asBook(saved)) return complain(one("problem").dataset.noBook);
  if (saved && !isEmpty(keeper.book) && !confirm(form.dataset.replace)) return;
  if (saved) return edit((book) => Object.assign(book, asBook(saved))).then(reveal);
  if (files.reduce((sum, file) => sum + file.size, 0) > settings.megabytes * 1e6) return complain(one("problem").dataset.tooLarge);
  const read = await Promise.all(files.map((file) => new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve({ name: file.name, content: reader.result?.split("base64,")[1] ?? "" });
    reader.readAsDataURL(file);
  })));
  const replaced = keeper.book.files.map((file) => file.name).filter((name) => !read.some((file) => file.name === name));
  await edit((book) => {
    book.files = read;
    dropExample(book);
  });
  if (replaced.length && one("problem").hidden) complain(`${one("problem").dataset.replaced} ${replaced.join(", ")}`);
  reveal();
}

field.file.onchange = () => {
  take([...field.file.files]);
  field.file.value = "";
};
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (event.dataTransfer.files.length) event.preventDefault();
  take([...event.dataTransfer.files]);
});

field.save.onclick = () => {
  const href = URL.createObjectURL(new Blob([JSON.stringify(keeper.book)], { type: "application/json" }));
  make("a", { href, download: `rollcal-book-${todayInTokyo()}.json` }).click();
};
field.keep.onchange = () => {
  if (!field.keep.checked) (isEmpty(keeper.book) || confirm(field.keep.dataset.question)) && keeper.stopKeeping();
  else if (!keeper.follow() && (!keeper.wouldReplace || confirm(form.dataset.replace)) && !keeper.keep()) complain(one("problem").dataset.unkept);
  show();
};
field.forget.onclick = () => {
  if (!confirm(field.forget.dataset.question)) return;
  if (keeper.isKept) keeper.stopKeeping();
  keeper.book = emptyBook();
  complain(null);
  show();
};

// Other tabs, and other days

function catchUp() {
  showWhatHasPassed();
  const isANewDay = shownFor !== todayInTokyo();
  if (keeper.follow() || isANewDay) show();
  if (isANewDay) listMonths(field.contract.value || undefined);
  return isANewDay;
}

addEventListener("storage", catchUp);
addEventListener("pageshow", catchUp);
setInterval(() => catchUp() && worker.then(lookForNewerRules), 10_000);
for (const [target, name] of [[document, "visibilitychange"], [window, "online"]]) {
  target.addEventListener(name, () => {
    catchUp();
    if (!document.hidden && lookedOn !== todayInTokyo()) worker.then(lookForNewerRules);
  });
}
addEventListener("pagehide", () => keeper.handOver());

keeper.takeOver();
const worker = startWorker();
one("pasting").open = Boolean(keeper.book.cells);
listMonths();
show();
