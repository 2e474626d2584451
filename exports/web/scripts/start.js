// Loads the modules of My positions. This stands in the page, so it runs even if they do not arrive.
const { root, settings = "" } = document.getElementById("book")?.dataset ?? {};

import(new URL(root + JSON.parse(settings).main, location.href).href).catch(() => {
  const canTryTheKeptCopy = navigator.serviceWorker?.controller && location.search !== "?kept";
  if (canTryTheKeptCopy) return location.replace(`${location.pathname}?kept`);
  const problem = document.getElementById("problem");
  if (problem) Object.assign(problem, { textContent: problem.dataset.unloaded, hidden: false });
});
