// The request grid: one cell is in the tab order, and each change is posted on its own.
"use strict";

(() => {
  const grid = document.querySelector(".request-grid");
  if (!grid) return;
  const dialog = document.getElementById("cell-dialog");
  const status = document.getElementById("grid-status");
  const headers = { ...JSON.parse(document.body.getAttribute("hx-headers")), "HX-Request": "true" };
  // Changes go one after another, so that fast typing loses none and the totals end up right.
  let queue = Promise.resolve();
  let current, opened, statusTimer;

  const placeOf = (element) => ({ nurse: element.closest("[data-nurse]").dataset.nurse, date: element.dataset.date });
  const cellAt = ({ nurse, date }) =>
    grid.querySelector(`[data-nurse="${CSS.escape(nurse)}"] [data-date="${CSS.escape(date)}"]`);

  function select(cell, focus = true) {
    if (!cell) return;
    for (const other of grid.querySelectorAll('.slot[tabindex="0"]')) other.tabIndex = -1;
    cell.tabIndex = 0;
    current = placeOf(cell);
    if (focus) cell.focus();
  }

  // `fieldsFor` is asked when the change's turn comes, since the one before may alter the cell.
  function send(place, fieldsFor = () => null) {
    queue = queue
      .then(async () => {
        const fields = fieldsFor(cellAt(place).dataset);
        const options = fields ? { method: "POST", body: new URLSearchParams(fields) } : {};
        const response = await fetch(`${grid.dataset.url}?${new URLSearchParams(place)}`, { headers, ...options });
        if (response.headers.has("HX-Refresh")) return location.reload();
        if (!response.ok) throw new Error(response.statusText, { cause: response.status });
        showTrouble(false);
        show(place, new DOMParser().parseFromString(await response.text(), "text/html").body);
      })
      .catch((error) => {
        dialog.close();
        showTrouble(true, error.cause);
      });
  }

  function show(place, answer) {
    const done = answer.querySelector("[data-done]");
    if (!done) return openPanel(place, answer);
    const hadFocus = dialog.open || grid.contains(document.activeElement);
    dialog.close();
    for (const part of answer.querySelectorAll("[id]")) document.getElementById(part.id).replaceWith(part);
    select(cellAt(current), hadFocus);
    status.textContent = done.textContent;
    status.hidden = false;
    clearTimeout(statusTimer);
    statusTimer = setTimeout(() => (status.hidden = true), 4000);
  }

  function openPanel(place, answer) {
    opened = place;
    if (!dialog.open) select(cellAt(place));
    dialog.replaceChildren(...answer.children);
    if (!dialog.open) dialog.showModal();
    const first = "form :is(select, input:not([type=hidden]), button:enabled)";
    (dialog.querySelector('[aria-invalid="true"]') ?? dialog.querySelector(first)).focus();
  }

  function neighbour(cell, key) {
    const row = cell.parentElement;
    const rows = [...row.parentElement.rows];
    const days = [...row.querySelectorAll(".slot")];
    const clamped = (list, from, by) => list[Math.max(0, Math.min(list.indexOf(from) + by, list.length - 1))];
    const forward = document.dir === "rtl" ? -1 : 1;
    const across = { ArrowLeft: -forward, ArrowRight: forward, Home: -Infinity, End: Infinity }[key];
    const down = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[key];
    if (across) return clamped(days, cell, across);
    return down && clamped(rows, row, down).cells[cell.cellIndex];
  }

  // A key that has nothing to act on, or too much, opens the cell's panel instead.
  const enter = (what) => ({ date }) => ({ what, date, weight: "own", weight_points: grid.dataset.weight });
  const decide = (action) => ({ waiting }) => waiting && { request: waiting, action };
  const remove = ({ pinned, single }) => (pinned === "" ? { unpin: 1 } : single && { request: single, action: "withdraw" });
  const open = () => null;
  const actions = {
    o: enter("day_off"), w: enter("day_on"), l: enter("leave:annual"),
    s: grid.dataset.duty && enter(`pin:${grid.dataset.duty}`),
    y: decide("approve"), n: decide("decline"), delete: remove, backspace: remove, enter: open, " ": open,
  };

  grid.addEventListener("keydown", (event) => {
    const cell = event.target.closest(".slot");
    if (!cell || event.ctrlKey || event.metaKey || event.altKey) return;
    const next = neighbour(cell, event.key);
    const action = actions[event.key.toLowerCase()];
    if (next) select(next);
    else if (action && !event.repeat) send(placeOf(cell), action);
    if (next || action) event.preventDefault();
  });

  document.addEventListener("click", ({ target }) => {
    const chosen = target.closest(".slot, #undecided button");
    if (!chosen) return;
    select(cellAt(placeOf(chosen)));
    send(placeOf(chosen));
  });

  dialog.addEventListener("submit", (event) => {
    // A form with an address of its own leaves the page.
    if (event.target.hasAttribute("action")) return;
    event.preventDefault();
    const form = event.target;
    const fields = new FormData(form, event.submitter);
    // A double click must not add the same thing twice.
    if (form.dataset.sent) return;
    form.dataset.sent = "true";
    send(opened, () => fields);
  });

  // A link from a check or a cause names the cell that it means.
  const wanted = new URLSearchParams(location.search);
  const first = grid.querySelector(".slot");
  const start = placeOf(first);
  const linked = cellAt({ nurse: wanted.get("nurse") ?? start.nurse, date: wanted.get("date") ?? start.date });
  select(linked ?? first, wanted.size > 0);
})();
