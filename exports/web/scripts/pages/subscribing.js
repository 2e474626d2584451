// Completes the Subscribe buttons of a site that was published without its address.

/** @param {HTMLElement} buttons */
function complete(buttons) {
  const site = new URL(buttons.dataset.site || ".", location.href);
  const scheme = site.protocol.slice(0, -1);
  const address = site.host + site.pathname;
  for (const each of buttons.querySelectorAll("[data-link]")) {
    const link = (each.getAttribute("data-link") ?? "")
      .replace("SCHEME", scheme)
      .replace(/SITE(\/|%2F)/, (_, slash) =>
        slash === "/" ? address : encodeURIComponent(address),
      );
    if (each instanceof HTMLAnchorElement) each.href = link;
    else each.textContent = link;
  }
  buttons.hidden = false;
}

// A page that was opened from a disk has no address that a calendar app could reach.
if (location.protocol.startsWith("http")) {
  for (const each of document.querySelectorAll("div"))
    if (each.matches("[data-site]")) complete(each);
  for (const words of document.querySelectorAll("[data-without-buttons]")) words.remove();
}
