// Saves the book at each change, follows what other tabs save, and can undo the last change.
import { EMPTY_BOOK, bookIn, changedParts, isEmpty, replaceWith } from "./book.js";

/** @import { Book } from "./book.js" */
/** @typedef {Pick<Storage, "getItem" | "setItem" | "removeItem">} Store */

/**
 * Holds the one book of a tab. A kept book is in the lasting store, which all tabs share. Any other
 * is in the tab's own store.
 *
 * `keeper.change((book) => remove(book, id))` first takes up what another tab has saved. So an old
 * tab can never put back an old book.
 */
export class Keeper {
  book = EMPTY_BOOK;
  isKept = false;
  /** False from a change that could not be saved until one that could. */
  isSaved = true;
  /** @type {Book | null} */
  #before = null;
  /** @type {string | null} The stored text, as this tab last read or wrote it. */
  #seen = null;
  #key;
  #lasting;
  #ofTheTab;
  #pastedName;

  /**
   * @param {string} key
   * @param {Store} lasting
   * @param {Store} ofTheTab
   * @param {string} pastedName
   */
  constructor(key, lasting, ofTheTab, pastedName) {
    this.#key = key;
    this.#lasting = lasting;
    this.#ofTheTab = ofTheTab;
    this.#pastedName = pastedName;
    this.follow();
  }

  get canUndo() {
    return this.#before !== null;
  }

  /** The files and rows that Undo would change. */
  get lastChanged() {
    return this.#before ? changedParts(this.#before, this.book) : [];
  }

  /** Whether keeping this book would write over another. */
  get wouldReplace() {
    return !this.isKept && this.#lasting.getItem(this.#key) !== null;
  }

  /** Takes up what another tab or page has saved, and returns whether there was any. */
  follow() {
    const own = this.#ofTheTab.getItem(this.#key);
    const kept = this.#lasting.getItem(this.#key);
    if (!this.isSaved && !this.isKept) return false; // the book exists only here
    const isKept = this.#prefers(kept, own);
    const text = isKept ? kept : own;
    if (text === this.#seen && isKept === this.isKept) return false;
    this.book = bookIn(text, this.#pastedName) ?? EMPTY_BOOK;
    [this.#seen, this.isKept, this.isSaved, this.#before] = [text, isKept, true, null];
    return true;
  }

  /**
   * A tab's own book gives way to a kept one only if nothing would be lost.
   * @param {string | null} kept
   * @param {string | null} own
   */
  #prefers(kept, own) {
    if (this.isKept && kept === this.#seen && own === null) return true;
    if (!bookIn(kept, this.#pastedName)) return false;
    const ownBook = bookIn(own, this.#pastedName);
    return (
      !ownBook || (isEmpty(ownBook) && (this.isKept || !this.#before || isEmpty(this.#before)))
    );
  }

  /** @param {(book: Book) => Book} change */
  change(change) {
    this.follow();
    const before = this.book;
    this.note(change);
    if (this.book !== before) this.#before = before;
  }

  /**
   * Makes a change that is not the reader's to undo, such as noting a download.
   * @param {(book: Book) => Book} change
   */
  note(change) {
    this.follow();
    const changed = change(this.book);
    if (changed === this.book) return;
    this.book = changed;
    this.isSaved = this.#save(this.isKept);
  }

  undo() {
    this.follow();
    const before = this.#before;
    if (before) this.note((book) => replaceWith(book, before));
    this.#before = null;
  }

  /** Returns false if the browser has no room. The book is then the tab's own, as it was. */
  keep() {
    if (!this.#save(true)) return false;
    [this.isKept, this.isSaved] = [true, true];
    return true;
  }

  stopKeeping() {
    this.follow();
    this.#lasting.removeItem(this.#key);
    [this.isKept, this.#seen] = [false, null];
    this.isSaved = this.#save(false);
  }

  forget() {
    if (this.isKept) this.#lasting.removeItem(this.#key);
    this.#ofTheTab.removeItem(this.#key);
    [this.book, this.isKept, this.isSaved, this.#seen, this.#before] = [
      EMPTY_BOOK,
      false,
      true,
      null,
      null,
    ];
  }

  /** @param {boolean} forGood */
  #save(forGood) {
    const text = JSON.stringify(this.book);
    try {
      (forGood ? this.#lasting : this.#ofTheTab).setItem(this.#key, text);
    } catch {
      return false;
    }
    if (forGood) this.#ofTheTab.removeItem(this.#key);
    this.#seen = text;
    return true;
  }
}

/**
 * Returns one of the browser's stores. Where that is forbidden, it holds nothing and takes nothing.
 * @param {"localStorage" | "sessionStorage"} name
 * @returns {Store}
 */
export function browserStore(name) {
  try {
    globalThis[name].getItem("");
    return globalThis[name];
  } catch (refusal) {
    const refuse = () => {
      throw refusal;
    };
    return { getItem: () => null, removeItem: () => {}, setItem: refuse };
  }
}
