// Says when this copy is out of date, and offers the page in the browser's own language.

function showWhetherStale() {
  const notice = document.getElementById("s-stale");
  const todayInTokyo = new Date(Date.now() + 9 * 3600 * 1000).toISOString().slice(0, 10);
  if (notice) notice.hidden = todayInTokyo <= (notice.dataset.day ?? "");
}

showWhetherStale();
addEventListener("pageshow", showWhetherStale);
document.addEventListener("visibilitychange", showWhetherStale);
setInterval(showWhetherStale, 60_000);

for (const offer of document.querySelectorAll("a")) {
  if (offer.matches(".offered")) offer.hidden = navigator.language.split("-")[0] !== offer.lang;
}
