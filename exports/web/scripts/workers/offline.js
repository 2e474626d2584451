// rollcal's service worker. It only serves what My positions has checked and kept.
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const SECONDS_TO_WAIT = 4;
const SECONDS_FOR_A_MODULE = 60;
// Some hosts send mine.html on to mine.
const THE_PAGE = /\/mine(\.html)?$/;

/** @param {string} url */
async function kept(url) {
  return (await caches.open(`rollcal ${worker.registration.scope}`)).match(url);
}

/**
 * A host may answer with half a page, or with a page of its own that says that it is down.
 * @param {Response} response
 */
async function isOurWholePage(response) {
  const html = response.ok ? await response.clone().text() : "";
  return html.includes('<form id="book"') && html.trimEnd().endsWith("</html>");
}

/**
 * Returns the site's page if it comes in time, and otherwise the kept one, which shows its own date.
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function page(request) {
  const url = new URL(request.url);
  const old = await kept(url.origin + url.pathname.replace(THE_PAGE, "/mine.html"));
  if (!old) return fetch(request);
  if (url.searchParams.has("kept")) return old;
  const fresh = fetch(request).then(async (response) =>
    (await isOurWholePage(response)) ? response : old,
  );
  const late = new Promise((resolve) => setTimeout(resolve, SECONDS_TO_WAIT * 1000, old));
  return Promise.race([fresh.catch(() => old), late]);
}

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const path = new URL(request.url).pathname;
  if (request.mode === "navigate" && THE_PAGE.test(path)) {
    event.respondWith(page(request));
  } else if (request.destination !== "" && /\/runtime\/.*\.m?js$/.test(path)) {
    // Modules are imported by their addresses. The page reads every other file from the cache itself.
    event.respondWith(
      kept(request.url).then(
        (found) =>
          found ?? fetch(request, { signal: AbortSignal.timeout(SECONDS_FOR_A_MODULE * 1000) }),
      ),
    );
  }
});
