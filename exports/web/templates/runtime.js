// Fetches Python and the rules, and keeps them for use offline. A file is used or kept only if it has
// the SHA-256 that its page names, and a page is kept only once all its files are.
const SECONDS_OF_SILENCE = 20;

class Runtime {
  #site;
  #cache;

  constructor(site) {
    this.#site = site;
    this.#cache = self.caches?.open(`rollcal ${site}`).catch(() => null); // there is none without HTTPS
  }

  static settingsIn(html) {
    return JSON.parse(new DOMParser().parseFromString(html, "text/html").getElementById("book").dataset.settings);
  }

  async workOffline() {
    const workers = navigator.serviceWorker;
    const inCharge = new Promise((resolve) => (workers.controller ? resolve() : (workers.oncontrollerchange = resolve)));
    const patience = new Promise((resolve) => setTimeout(resolve, 3000));
    await Promise.race([Promise.all([workers.register(new URL("offline.js", this.#site)), inCharge]), patience]);
  }

  // Returns each file's content by its address.
  async gather(settings, onProgress = () => {}) {
    let arrived = 0;
    const count = (bytes) => onProgress((arrived += bytes) / settings.bytes);
    const files = Object.entries(settings.hashes).map(async ([path, hash]) => {
      const url = this.#site + path;
      return [url, await this.#file(url, hash, count)];
    });
    return new Map(await Promise.all(files));
  }

  async #file(url, hash, count) {
    const cache = await this.#cache;
    const kept = await (await cache?.match(url))?.arrayBuffer();
    if (kept && (await hasHash(kept, hash))) {
      count(kept.byteLength);
      return kept;
    }
    await cache?.delete(url);
    for (const mode of ["default", "reload"]) { // the browser's own cache may hold half of it
      const { content, type } = await download(url, mode, count);
      if (!(await hasHash(content, hash))) continue;
      await cache?.put(url, new Response(content, { headers: { "Content-Type": type } })).catch(() => {});
      return content;
    }
    throw new Error(`${url} is not the file that the page names`);
  }

  // Returns the settings of the page that the site has now, once it and its files are kept.
  async keepLatest(ownPage, { pages }) {
    const cache = await this.#cache;
    let latest;
    for (const url of new Set([ownPage, ...pages.map((page) => this.#site + page)])) {
      const { content, type } = await download(url, "no-cache");
      const settings = Runtime.settingsIn(new TextDecoder().decode(content));
      if (JSON.stringify(settings.hashes) !== JSON.stringify(latest?.hashes)) await this.gather(settings);
      await cache?.put(url, new Response(content, { headers: { "Content-Type": type } }));
      if (latest && latest.rollcal !== settings.rollcal) return latest; // an upload is under way
      latest ??= settings;
    }
    const needed = [...Object.keys(latest.hashes), ...latest.pages].map((path) => this.#site + path);
    for (const request of (await cache?.keys()) ?? []) if (!needed.includes(request.url)) await cache.delete(request);
    return latest;
  }

  async hasKept(page) {
    return Boolean(await (await this.#cache)?.match(page));
  }
}

async function hasHash(content, hash) {
  if (!crypto.subtle) return true; // without HTTPS nothing can be checked, and nothing is kept
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", content));
  return [...digest].map((byte) => byte.toString(16).padStart(2, "0")).join("") === hash;
}

async function download(url, cache, count = () => {}) {
  const stop = new AbortController();
  let timer;
  const wait = () => {
    clearTimeout(timer);
    timer = setTimeout(() => stop.abort(), SECONDS_OF_SILENCE * 1000);
  };
  try {
    wait();
    const response = await fetch(url, { cache, signal: stop.signal });
    if (!response.ok) throw new Error(`${url}: ${response.status}`);
    const reader = response.body.getReader(), chunks = [];
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      wait();
      chunks.push(next.value);
      count(next.value.length);
    }
    return { content: await new Blob(chunks).arrayBuffer(), type: response.headers.get("Content-Type") };
  } finally {
    clearTimeout(timer);
  }
}
