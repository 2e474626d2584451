// Stands in the page of My positions, and so runs even if that page's modules do not arrive.

addEventListener("load", () => {
  const hasStarted = !document.getElementById("book")?.inert;
  if (hasStarted) return;
  const canTryTheKeptCopy = navigator.serviceWorker?.controller && location.search !== "?kept";
  if (canTryTheKeptCopy) return location.replace(`${location.pathname}?kept`);
  const problem = document.getElementById("problem");
  if (problem) Object.assign(problem, { textContent: problem.dataset.unloaded, hidden: false });
});
