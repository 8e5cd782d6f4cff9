// Opens a row's breakdown under it, and lights up the cells of the violation being read.
"use strict";

const OPEN_BREAKDOWN = '[data-breakdown][aria-expanded="true"]';

function closeBreakdown() {
  document.querySelector(".roster .breakdown")?.remove();
  document.querySelector(OPEN_BREAKDOWN)?.setAttribute("aria-expanded", "false");
  lightUp([]);
}

async function openBreakdown(button) {
  const row = button.closest("tr");
  const url = new URL(row.closest("table").dataset.breakdownUrl, location.href);
  if ("nurse" in row.dataset) url.searchParams.set("nurse", row.dataset.nurse);
  button.setAttribute("aria-expanded", "true");
  await htmx.ajax("GET", url.pathname + url.search, { source: button, target: row, swap: "afterend" });
  const panel = row.nextElementSibling;
  if (!panel?.matches(".breakdown")) return;
  // Another row may have been chosen while this one was loading.
  if (button.getAttribute("aria-expanded") === "false") return panel.remove();
  lightUp(panel.querySelectorAll("[data-dates]"));
  panel.scrollIntoView({ block: "nearest" });
}

function lightUp(violations) {
  for (const cell of document.querySelectorAll(".roster .lit")) cell.classList.remove("lit");
  for (const violation of violations) {
    const owner = violation.closest("tr").previousElementSibling;
    const rows = "nurse" in owner.dataset
      ? [owner]
      : [...owner.parentElement.rows].filter((row) => row.dataset.cover === violation.dataset.shift);
    const dates = violation.dataset.dates.split(" ");
    for (const cell of rows.flatMap((row) => [...row.cells])) {
      if (dates.includes(cell.dataset.date)) cell.classList.add("lit");
    }
  }
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-breakdown]");
  if (!button) return;
  const wasOpen = button.getAttribute("aria-expanded") === "true";
  closeBreakdown();
  if (!wasOpen) openBreakdown(button);
});

for (const type of ["mouseover", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    const violation = target.closest(".breakdown [data-dates]");
    if (violation) lightUp([violation]);
  });
}

document.addEventListener("keydown", ({ key, target }) => {
  const button = document.querySelector(OPEN_BREAKDOWN);
  if (key !== "Escape" || !button) return;
  if (target.closest(".breakdown")) button.focus();
  closeBreakdown();
});
