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

// Says why a request made in the background failed, or takes that back.
function showTrouble(failed, status) {
  const diskIsFull = status === 507;
  document.getElementById("disk-problem").hidden = !diskIsFull;
  document.getElementById("connection-problem").hidden = !failed || diskIsFull;
}

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  showTrouble(detail.failed || detail.xhr.status === 0, detail.xhr.status);
});

// A live region repeats part of a polled fragment, so a screen reader hears only what changes.
document.addEventListener("htmx:afterSwap", () => {
  for (const region of document.querySelectorAll("[data-echo]")) {
    const text = document.querySelector(region.dataset.echo)?.textContent ?? "";
    if (region.textContent !== text) region.textContent = text;
  }
});

// The word and the number of an importance field follow each other.
document.addEventListener("input", ({ target }) => {
  const field = target.closest(".importance");
  if (!field) return;
  const [word, number] = field.querySelectorAll("select, input");
  if (target === number) {
    word.value = [...word.options].find((each) => each.dataset.points === number.value && number.value)?.value ?? "own";
  } else if (word.value === "own") {
    field.querySelector("details").open = true;
  } else {
    number.value = word.selectedOptions[0].dataset.points;
  }
});

// While leave is entered, the form shows what it would count as. Only the latest answer is shown.
let proposals = 0;
document.addEventListener("change", async ({ target }) => {
  const place = target.form?.querySelector("[data-proposal]");
  if (!place) return;
  const body = new FormData(target.form);
  if (place.dataset.nurse) body.set("nurse", place.dataset.nurse);
  const turn = ++proposals;
  const headers = JSON.parse(document.body.getAttribute("hx-headers"));
  const answer = await fetch(place.dataset.proposal, { method: "POST", body, headers }).catch(() => null);
  const html = answer?.ok && !answer.redirected ? await answer.text() : "";
  if (turn === proposals) place.innerHTML = html.trim();
});

// The browser cannot point at a wrong field that is folded away, and would refuse the form in silence.
document.addEventListener("invalid", ({ target }) => {
  for (let fold = target; (fold = fold.parentElement.closest("details")); ) fold.open = true;
}, true);

// htmx notes the page's address even with its history off, and ward computers are shared.
try {
  sessionStorage.removeItem("htmx-current-path-for-history");
} catch {
  // Storage is switched off.
}

// Nobody is signed in here, so any other tab that is open has to check whether it still is.
if (!document.getElementById("idle")) new BroadcastChannel("sign-in").postMessage("");

// On a phone the current tab may lie past the edge.
for (const tab of document.querySelectorAll(".tabs [aria-current]")) {
  const [own, row] = [tab, tab.parentElement].map((each) => each.getBoundingClientRect());
  tab.parentElement.scrollLeft += own.left - row.left - (row.width - own.width) / 2;
}

document.querySelector('[aria-invalid="true"]')?.focus();
