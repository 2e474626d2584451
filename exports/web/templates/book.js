// The reader's book, and this browser's kept copy of it. Only an edit writes that copy, and it starts
// from what is kept at that moment, so an old tab can never put back an old book.
const emptyBook = () => ({ format: 1, files: [], cells: "", rows: [], intents: {}, holder: "ordinary", broker: "", early: "0", calendar: "" });
const isEmpty = (book) => !(book.files.length || book.rows.length || book.cells.trim());
const isSameRow = (one, other) => ["contract", "side", "intent"].every((name) => one[name] === other[name]);

// Returns a whole book, or null. One of release 1.2 has no intents.
function asBook(found) {
  const book = { ...emptyBook(), ...found };
  const isWhole = found?.format === 1 && Object.entries(emptyBook()).every(([name, empty]) => book[name]?.constructor === empty.constructor);
  return isWhole ? book : null;
}

class Keeper {
  book = emptyBook();
  isKept = false;
  #key;
  #seen = null; // the kept copy, as this tab last read or wrote it

  constructor(key) {
    this.#key = key;
    this.follow();
  }

  #read() {
    try {
      return localStorage.getItem(this.#key);
    } catch {
      return null; // a browser may keep nothing
    }
  }

  // Takes up what another tab has done, and returns whether there was any. A book that is not kept
  // exists only here, and so gives way to none.
  follow() {
    const text = this.#read();
    if (text === this.#seen || !(this.isKept || isEmpty(this.book))) return false;
    this.#seen = text;
    const kept = asBook(stored(this.#key));
    [this.book, this.isKept] = [kept ?? emptyBook(), Boolean(kept)];
    return true;
  }

  // Returns false if the change could not be kept. The copy from before it is then left as it was.
  edit(change) {
    this.follow();
    change(this.book);
    return !this.isKept || this.keep();
  }

  get wouldReplace() {
    return !this.isKept && this.#read() !== null;
  }

  keep() {
    try {
      localStorage.setItem(this.#key, JSON.stringify(this.book));
      [this.#seen, this.isKept] = [this.#read(), true];
      navigator.storage?.persist?.().catch(() => {});
    } catch {
      this.isKept = false;
    }
    return this.isKept;
  }

  stopKeeping() {
    stored(this.#key, null);
    [this.#seen, this.isKept] = [null, false];
  }

  // A book that is not kept lasts as long as its tab: through a reload, or a look at another page.
  handOver() {
    try {
      if (this.isKept || isEmpty(this.book)) sessionStorage.removeItem(this.#key);
      else sessionStorage.setItem(this.#key, JSON.stringify(this.book));
    } catch {}
  }

  takeOver() {
    try {
      const book = asBook(JSON.parse(sessionStorage.getItem(this.#key)));
      sessionStorage.removeItem(this.#key);
      if (book && !isEmpty(book)) [this.book, this.isKept] = [book, false];
    } catch {}
  }
}

function addRow(book, row) {
  const same = book.rows.find((each) => isSameRow(each, row));
  if (same) same.lots = String(Number(same.lots) + Number(row.lots));
  else book.rows.push(row);
}

// Takes lots out of a row, and returns how many it had to give. Rows are found by what they hold,
// since another tab may have moved them.
function takeLots(book, row, wanted) {
  const place = book.rows.findIndex((each) => isSameRow(each, row) && each.lots === row.lots);
  if (place < 0) return 0;
  const lots = Math.min(wanted, Number(row.lots));
  if (lots < Number(row.lots)) book.rows[place] = { ...row, lots: String(row.lots - lots) };
  else book.rows.splice(place, 1);
  return lots;
}
