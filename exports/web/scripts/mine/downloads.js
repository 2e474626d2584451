// Hands files to the reader.
import { all, make } from "./page.js";

/** @type {string[]} */
const addresses = [];

/**
 * On an iPhone's home screen a download link is reported to do nothing, so the file is shared there.
 * @param {File} file
 * @returns {boolean} Whether it was.
 */
function shared(file) {
  const isOnAHomeScreen = "standalone" in navigator && navigator.standalone === true;
  if (!isOnAHomeScreen || !navigator.canShare?.({ files: [file] })) return false;
  navigator.share({ files: [file] }).catch(() => {}); // the reader may cancel
  return true;
}

/** @param {File} file */
export function download(file) {
  if (!shared(file)) make("a", { href: URL.createObjectURL(file), download: file.name }).click();
}

/**
 * Replaces a plan's links to data: addresses, which are reported not to download on iOS.
 * @param {HTMLElement} plan
 * @param {(name: string, base64: string) => void} onDownload
 */
export function offerDownloads(plan, onDownload) {
  for (const address of addresses.splice(0)) URL.revokeObjectURL(address);
  for (const link of /** @type {HTMLAnchorElement[]} */ (all("[download]", plan))) {
    const [type, base64] = link.href.slice("data:".length).split(";charset=utf-8;base64,");
    const file = new File(
      [Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))],
      link.download,
      { type },
    );
    link.href = URL.createObjectURL(file);
    addresses.push(link.href);
    link.onclick = (event) => {
      onDownload(file.name, base64);
      if (shared(file)) event.preventDefault();
    };
  }
}
