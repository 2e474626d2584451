// rollcal's service worker. It keeps "My positions" and its runtime, and leaves the rest alone.
const kept = () => caches.open(`rollcal ${registration.scope}`);
const fileName = (url) => new URL(url).pathname.split("/").pop();

async function runtimeFile(request) {
  const cache = await kept();
  const old = await cache.match(request);
  if (old) return old;
  const response = await fetch(request);
  if (response.ok) {
    // Each version has an address of its own, so another of this name is out of date.
    for (const key of await cache.keys()) if (fileName(key.url) === fileName(request.url)) cache.delete(key);
    cache.put(request, response.clone());
  }
  return response;
}

async function page(request) {
  const cache = await kept();
  try {
    const response = await fetch(request);
    if (response.ok) await cache.put(request.url.split(/[?#]/)[0], response.clone());
    return response;
  } catch {
    return (await cache.match(request, { ignoreSearch: true })) ?? Response.error();
  }
}

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.url.startsWith(`${registration.scope}runtime/`)) event.respondWith(runtimeFile(request));
  else if (fileName(request.url) === "mine.html") event.respondWith(page(request));
});
