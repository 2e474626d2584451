// Lists the book's files and rows, each with its buttons.
import { button, make, one, words } from "./page.js";
import { idBeingEdited, wordsFor } from "./row-form.js";

/** @import { Book, BookFile, Row } from "./book.js" */

/**
 * @param {Book} book
 * @param {{editFile: (file: BookFile) => void, editRow: (row: Row) => void, remove: (id: string) => void}} actions
 */
export function listBook({ files, rows }, actions) {
  /**
   * @param {string} id
   * @param {{name: string, detail: string}} said
   * @param {() => void} edit
   */
  function line(id, { name, detail }, edit) {
    const remove = () => confirm(`${words.remove}: ${name} ${detail}`) && actions.remove(id);
    const buttons = [button(words.edit, edit), button(words.remove, remove)];
    for (const each of buttons) each.ariaLabel = `${each.textContent}: ${name}`;
    const className = id === idBeingEdited() ? "editing" : "";
    return make("li", { className }, make("p", {}, name, make("small", {}, detail)), ...buttons);
  }

  one("parts").replaceChildren(
    ...files.map((file) => {
      const detail = Object.keys(file.answers ?? {}).length ? words.answered : "";
      return line(file.id, { name: file.name, detail }, () => actions.editFile(file));
    }),
    ...rows.map((row) => line(row.id, wordsFor(row), () => actions.editRow(row))),
  );
}
