// Reads files before they join the book. Unless they are clean and replace nothing, the reader is asked.
import { changeFile, putFiles } from "./book.js";
import { all, button, complain, make, named, one, words } from "./page.js";
import { ask } from "./python.js";

/** @import { Answers, Book, BookFile } from "./book.js" */
/**
 * @typedef {object} Preview What Python found in one file.
 * @property {string} html
 * @property {string} header
 * @property {Answers} answers
 * @property {boolean} isClean
 * @property {boolean} isUsable
 * @property {string} refusal Why no answer could make it a book, if none could.
 *
 * @typedef {{book: () => Book, change: (change: (book: Book) => Book) => void}} Owner
 */

const section = one("preview");
let latestQuestion = 0;

/**
 * @param {BookFile[]} files New ones, or one of the book's own whose answers are to be changed.
 * @param {Owner} owner
 * @param {{isEdited?: boolean, isAnswered?: boolean}} stage
 */
export async function preview(files, owner, { isEdited = false, isAnswered = false } = {}) {
  const question = ++latestQuestion;
  section.setAttribute("aria-busy", "true");
  one("preview-note").textContent = words.reading;
  offer([]);
  if (section.hidden) open();
  const { value, error } = await ask("previews", { files, remembered: owner.book().answers });
  if (question !== latestQuestion) return;
  /** @type {Preview[]} */
  const previews = value ?? [];
  if (previews.every((each) => each.refusal)) {
    close();
    return complain(
      "action",
      [error, ...previews.map((each) => each.refusal), words.unchanged].join(" ").trim(),
    );
  }

  const read = files.map((file, place) => ({
    ...file,
    answers: previews[place].answers,
    header: previews[place].header,
  }));
  const usable = read.filter((_, place) => previews[place].isUsable);
  const finish = (/** @type {(book: Book) => Book} */ change) => {
    close();
    owner.change(change);
  };
  const accept = (/** @type {string[]} */ replaced) =>
    finish((book) => putFiles(book, usable, replaced));
  const present = owner.book().files;
  const mayGoStraightIn = !(isEdited || isAnswered || present.length);
  if (mayGoStraightIn && previews.every((each) => each.isClean)) return accept([]);

  showFiles(previews, (place, answers) => {
    preview(
      read.map((file, each) => (each === place ? { ...file, answers } : file)),
      owner,
      { isEdited, isAnswered: true },
    );
  });
  const notes = [
    usable.length > 0 && present.length > 0 && !isEdited && words.addOrReplace,
    read.some((file) => file.header && Object.keys(file.answers).length) && words.remembered,
  ];
  one("preview-note").textContent = notes.filter(Boolean).join(" ");
  if (!usable.length) offer([]);
  else if (isEdited)
    offer([button(words.useAnswers, () => finish((book) => changeFile(book, usable[0])))]);
  else offer(choices(present, accept));
  section.setAttribute("aria-busy", "false");
}

/**
 * @param {BookFile[]} present
 * @param {(replaced: string[]) => void} accept
 */
function choices(present, accept) {
  return [
    ...present.map(({ id, name }) => button(named(words.replaceFile, name), () => accept([id]))),
    ...(present.length > 1
      ? [button(words.replaceAll, () => accept(present.map(({ id }) => id)))]
      : []),
    button(words.addFile, () => accept([])),
  ];
}

/** @param {HTMLButtonElement[]} buttons */
function offer(buttons) {
  if (buttons.length === 1) buttons[0].classList.add("main"); // between two, the page must not lean
  one("preview-choices").replaceChildren(...buttons, button(words.cancel, close));
}

/**
 * @param {Preview[]} previews
 * @param {(place: number, answers: Answers) => void} onAnswer
 */
function showFiles(previews, onAnswer) {
  const earlier = [...one("preview-files").children];
  const focused = all("select, input", section).findIndex(
    (field) => field === document.activeElement,
  );
  const cards = previews.map(({ html }, place) => {
    const card = make("div", { className: "card folds", innerHTML: html }); // Python has escaped every cell
    for (const fold of all("[data-fold]", card)) {
      fold.toggleAttribute(
        "open",
        Boolean(earlier[place]?.querySelector(`[data-fold=${fold.dataset.fold}][open]`)),
      );
    }
    card.onchange = () => onAnswer(place, answersIn(card));
    return card;
  });
  one("preview-files").replaceChildren(...cards);
  all("select, input", section)[focused]?.focus({ preventScroll: true });
}

/**
 * @param {HTMLElement} card
 * @returns {Answers} Only those that the reader has given.
 */
function answersIn(card) {
  const fields = (/** @type {string} */ selector) =>
    /** @type {HTMLInputElement[]} */ (all(selector, card));
  const ticked = (/** @type {string} */ selector) =>
    fields(`${selector}:checked`).map((box) => box.value);
  const columns = fields("[data-column]").map((select) => [
    select.dataset.column ?? "",
    select.value,
  ]);
  const answers = {
    columns: Object.fromEntries(columns.filter(([, role]) => role && role !== "ignore")),
    ignore: [
      ...columns.filter(([, role]) => role === "ignore").map(([name]) => name),
      ...ticked("[data-ignore]"),
    ],
    sheets: ticked("[data-sheet]"),
    side: fields("[data-side]")[0]?.value ?? "",
  };
  return Object.fromEntries(
    Object.entries(answers).filter(([, given]) => Object.keys(given).length),
  );
}

function open() {
  section.hidden = false;
  section.focus({ preventScroll: true });
  scrollTo(0, 0);
}

function close() {
  latestQuestion++;
  section.hidden = true;
  for (const id of ["preview-files", "preview-choices"]) one(id).replaceChildren();
}
