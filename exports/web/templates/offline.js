// rollcal's service worker. It only serves what "My positions" has checked and kept.
const SECONDS_TO_WAIT = 4;
const kept = async (request) => (await caches.open(`rollcal ${registration.scope}`)).match(request, { ignoreSearch: true });

// The site's page if it comes in time, and otherwise the kept one, which shows its own date.
async function page(request) {
  const old = await kept(request);
  if (!old) return fetch(request);
  if (new URL(request.url).searchParams.has("kept")) return old;
  const whole = fetch(request).then(async (response) => {
    const isWhole = response.ok && (await response.clone().text()).trimEnd().endsWith("</html>");
    return isWhole ? response : old;
  });
  const late = new Promise((resolve) => setTimeout(resolve, SECONDS_TO_WAIT * 1000, old));
  return Promise.race([whole.catch(() => old), late]);
}

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  const { request } = event, path = new URL(request.url).pathname;
  if (request.mode === "navigate" && path.endsWith("/mine.html")) event.respondWith(page(request));
  // Pyodide imports its modules by address. The page hands it every other file.
  else if (path.endsWith(".mjs")) event.respondWith(kept(request).then((found) => found ?? fetch(request)));
});
