// Fetches Python and the rules, and keeps them for use offline. Each file that it fetches must have the
// SHA-256 that the page names, and a page is kept only once all its files are.
import { site } from "./page.js";

/** @import { Settings } from "./page.js" */

const SECONDS_OF_SILENCE = 20;
const SECONDS_FOR_THE_SERVICE_WORKER = 3;

// There is no cache without HTTPS.
const opening = self.caches?.open(`rollcal ${site}`).catch(() => null);

export async function workOffline() {
  const workers = navigator.serviceWorker;
  const inCharge = new Promise((resolve) =>
    workers.controller ? resolve(null) : (workers.oncontrollerchange = resolve),
  );
  const patience = new Promise((resolve) =>
    setTimeout(resolve, SECONDS_FOR_THE_SERVICE_WORKER * 1000),
  );
  await Promise.race([
    Promise.all([workers.register(new URL("offline.js", site)), inCharge]),
    patience,
  ]);
}

/**
 * Returns each file's content by its address.
 * @param {Settings} settings
 * @param {(share: number) => void} onProgress
 */
export async function gather(settings, onProgress = () => {}) {
  let arrived = 0;
  const count = (/** @type {number} */ bytes) => onProgress((arrived += bytes) / settings.bytes);
  const files = Object.entries(settings.hashes).map(
    async ([path, hash]) =>
      /** @type {const} */ ([site + path, await checkedFile(site + path, hash, count)]),
  );
  return new Map(await Promise.all(files));
}

/**
 * Returns the settings of the page that the site has now, once that page and its files are kept.
 * @param {string} ownPage
 * @param {string[]} pages
 */
export async function keepLatest(ownPage, pages) {
  const cache = await opening;
  const latest = await keepPage(ownPage, null);
  for (const url of pages.map((page) => site + page).filter((url) => url !== ownPage)) {
    const isBeingUploaded = (await keepPage(url, latest)).rollcal !== latest.rollcal;
    if (isBeingUploaded) return latest;
  }
  const needed = [...Object.keys(latest.hashes), ...latest.pages].map((path) => site + path);
  for (const request of (await cache?.keys()) ?? []) {
    if (!needed.includes(request.url)) await cache?.delete(request);
  }
  return latest;
}

/** @param {string} page */
export const hasKept = async (page) => Boolean(await (await opening)?.match(page));

/**
 * Throws, and keeps nothing, if the host answers with a page that is not ours.
 * @param {string} url
 * @param {Settings | null} gathered The settings of a page whose files are already kept.
 */
async function keepPage(url, gathered) {
  const { content, headers } = await download(url, "no-cache");
  const page = new DOMParser().parseFromString(new TextDecoder().decode(content), "text/html");
  /** @type {Settings} */
  const settings = JSON.parse(page.getElementById("book")?.dataset.settings ?? "");
  if (JSON.stringify(settings.hashes) !== JSON.stringify(gathered?.hashes)) await gather(settings);
  await (await opening)?.put(url, new Response(content, { headers }));
  return settings;
}

/**
 * @param {string} url
 * @param {string} hash
 * @param {(bytes: number) => void} count
 */
async function checkedFile(url, hash, count) {
  const cache = await opening;
  const kept = await (await cache?.match(url))?.arrayBuffer();
  if (kept && (await hasHash(kept, hash))) {
    count(kept.byteLength);
    return kept;
  }
  await cache?.delete(url);
  // The browser's own cache may hold half of the file.
  for (const mode of /** @type {const} */ (["default", "reload"])) {
    const { content, headers } = await download(url, mode, count);
    if (!(await hasHash(content, hash))) continue;
    await cache?.put(url, new Response(content, { headers })).catch(() => {});
    return content;
  }
  throw new Error(`${url} is not the file that the page names`);
}

/**
 * @param {ArrayBuffer} content
 * @param {string} hash
 */
async function hasHash(content, hash) {
  if (!crypto.subtle) return true; // without HTTPS nothing can be checked, and nothing is kept
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", content));
  return [...digest].map((byte) => byte.toString(16).padStart(2, "0")).join("") === hash;
}

/**
 * @param {string} url
 * @param {RequestCache} cache
 * @param {(bytes: number) => void} count
 */
async function download(url, cache, count = () => {}) {
  const stop = new AbortController();
  let timer = 0;
  const wait = () => {
    clearTimeout(timer);
    timer = setTimeout(() => stop.abort(), SECONDS_OF_SILENCE * 1000);
  };
  try {
    wait();
    const response = await fetch(url, { cache, signal: stop.signal });
    if (!response.ok || !response.body) throw new Error(`${url}: ${response.status}`);
    const reader = response.body.getReader();
    const chunks = [];
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      wait();
      chunks.push(next.value);
      count(next.value.length);
    }
    const headers = { "Content-Type": response.headers.get("Content-Type") ?? "" };
    return { content: await new Blob(chunks).arrayBuffer(), headers };
  } finally {
    clearTimeout(timer);
  }
}
