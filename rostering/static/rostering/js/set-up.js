// Small conveniences on the pages on which a ward is set up.
"use strict";

const zones = document.querySelector("[data-local-zone] select");
const localZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zones && [...zones.options].some((option) => option.value === localZone)) zones.value = localZone;

document.querySelector("[data-fill-down]")?.addEventListener("click", () => {
  const [first, ...others] = document.querySelectorAll(".week-form tbody tr");
  const values = [...first.querySelectorAll("input")].map((input) => input.value);
  for (const row of others) {
    row.querySelectorAll("input").forEach((input, column) => (input.value = values[column]));
  }
});
