// Behaviour that any page may use. The content security policy allows no inline scripts.
"use strict";

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-open-dialog]");
  if (opener) document.getElementById(opener.dataset.openDialog).showModal();
  target.closest("[data-close-dialog]")?.closest("dialog").close();
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.contains(target)) menu.open = false;
  }
});

document.addEventListener("keydown", ({ key }) => {
  const menu = document.querySelector(".menu[open]");
  if (key === "Escape" && menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  document.getElementById("connection-problem").hidden = !detail.failed && detail.xhr.status > 0;
});

// A live region repeats part of a polled fragment, so a screen reader hears only what changes.
document.addEventListener("htmx:afterSwap", () => {
  for (const region of document.querySelectorAll("[data-echo]")) {
    const text = document.querySelector(region.dataset.echo)?.textContent ?? "";
    if (region.textContent !== text) region.textContent = text;
  }
});

document.querySelector('[aria-invalid="true"]')?.focus();
