// Sends a file that is dropped anywhere on the server's page.
const form = document.querySelector("form.drop");

if (form instanceof HTMLFormElement) {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    form.file.files = event.dataTransfer.files;
    form.requestSubmit();
  });
}
