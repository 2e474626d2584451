// Escape closes a date's explanation, and the keyboard carries on from that date.

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && document.querySelector(".why:target"))
    location.replace("#why-closed");
});

/** @type {HTMLAnchorElement | null} */
let opener = null;

addEventListener("click", ({ target }) => {
  const link = target instanceof Element ? target.closest("a") : null;
  if (link?.hash.startsWith("#why-") && !link.closest(".why")) opener = link;
});

addEventListener("hashchange", () => {
  if (location.hash === "#why-closed") opener?.focus({ preventScroll: true });
});
