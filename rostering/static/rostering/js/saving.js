// Sends the table's edits one at a time, and keeps the page in step with other managers' edits.
// A cell shows its new value at once; the answer brings the rows, marks and score as they are.
"use strict";

const saving = (() => {
  const POLL_MS = 4000, RETRY_MS = 3000, SAY_MS = 3000, MS_A_LETTER = 40;
  const queue = [];
  let busy = false, fading, refusal = null;

  const byId = (id) => document.getElementById(id);
  const rowOf = (nurse) => Array.prototype.find.call(byId("roster").rows, (row) => row.getAttribute("data-nurse") === nurse);
  const cellAt = ({ nurse, date }) => rowOf(nurse)?.querySelector(date ? `[data-date="${date}"]` : ".points");
  const placeOf = (cell) => ({ nurse: cell.closest("tr").dataset.nurse, date: cell.dataset.date });

  function say(html, { stay = false } = {}) {
    const status = byId("edit-status");
    clearTimeout(fading);
    // A refusal stays on show while the edits typed after it are still being answered.
    status.innerHTML = (refusal ?? "") + html;
    if (stay || refusal) return;
    fading = setTimeout(() => status.replaceChildren(), SAY_MS + MS_A_LETTER * status.textContent.length);
  }

  function sayCanned(name, { values = {}, ...options } = {}) {
    const notice = byId(`say-${name}`).content.firstElementChild.cloneNode(true);
    notice.firstChild.data = notice.firstChild.data.replace(/\{(\w+)\}/g, (_, key) => values[key]);
    say(notice.outerHTML, options);
  }

  function showPending({ cells = [] }) {
    for (const edit of cells) {
      const cell = cellAt(edit);
      if (!cell) continue;
      cell.classList.add("pending");
      if ("pinned" in edit) cell.classList.toggle("pin", edit.pinned);
      // Pasted text that is no code is for the server to make sense of.
      const chip = edit.shift && byId("cell-menu").querySelector(`[data-shift="${CSS.escape(edit.shift)}"] .chip`);
      if (!chip) continue;
      cell.dataset.shift = edit.shift;
      cell.firstElementChild.className = chip.className;
      cell.firstElementChild.textContent = chip.textContent;
    }
  }

  // Copies into the elements that are there, so that the focus and a screen reader keep their place.
  function patchRow(row, fresh) {
    const isWhole = fresh.cells.length === row.cells.length;
    const points = fresh.querySelector(".points") && row.querySelector(".points");
    if (points?.matches(OPEN_BREAKDOWN)) closeBreakdown();
    const hadFocus = points === document.activeElement;
    [...fresh.cells].forEach((cell, index) => {
      const { date, shift } = cell.dataset;
      const old = isWhole ? row.cells[index] : row.querySelector(date ? `[data-date="${date}"]` : ".penalty");
      if (old.className !== cell.className) old.className = cell.className;
      if (old.title !== cell.title) old.title = cell.title;
      if (shift && old.dataset.shift !== shift) old.dataset.shift = shift;
      if (old.innerHTML !== cell.innerHTML) old.replaceChildren(...cell.childNodes);
    });
    if (hadFocus) row.querySelector(".points").focus();
  }

  function patch({ html, revision, undo, redo }) {
    const parts = new DOMParser().parseFromString(html, "text/html"), table = byId("roster");
    for (const row of parts.querySelectorAll("tr[data-nurse]")) patchRow(rowOf(row.dataset.nurse), row);
    for (const kind of ["tr[data-group]", "tr[data-cover]", "tr[data-ward]"]) {
      const rows = table.querySelectorAll(kind);
      parts.querySelectorAll(kind).forEach((row, index) => patchRow(rows[index], row));
    }
    for (const id of ["roster-state", "roster-summary"]) byId(id).replaceWith(parts.getElementById(id));
    table.dataset.revision = revision;
    byId("undo").setAttribute("aria-disabled", !undo);
    byId("redo").setAttribute("aria-disabled", !redo);
    document.dispatchEvent(new Event("roster-changed"));
  }

  // In place and not by navigating, so that what is typed meanwhile is not lost.
  async function reload(url) {
    const answer = await fetch(url);
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    if (!page.getElementById("roster")) return location.assign(url);
    const focus = document.activeElement.closest("tr[data-nurse]") && placeOf(document.activeElement);
    const { scrollLeft, scrollTop } = byId("roster-frame");
    page.getElementById("edit-status").replaceWith(byId("edit-status"));
    byId("content").replaceChildren(...page.getElementById("content").childNodes);
    document.title = page.title;
    history.replaceState(null, "", url);
    htmx.process(byId("content"));
    byId("roster-frame").scrollTo(scrollLeft, scrollTop);
    document.dispatchEvent(new Event("roster-loaded"));
    const cell = focus && cellAt(focus);
    if (cell) Object.assign(cell, { tabIndex: 0 }).focus({ preventScroll: true });
  }

  async function take(news, outOfStep = false) {
    const table = byId("roster");
    if (news.leave) return location.assign(news.leave);
    const published = "published" in news && news.published !== "published" in table.dataset;
    if (news.reload || published || outOfStep) await reload(news.reload ?? table.dataset.url);
    else if (news.html) {
      // Grades can change, and with them the rows.
      await Promise.resolve(news).then(patch).catch(() => reload(table.dataset.url));
    }
    for (const cell of document.querySelectorAll("#roster .pending")) cell.classList.remove("pending");
    queue.forEach(showPending);
    document.dispatchEvent(new Event("roster-drawn"));
  }

  function post({ action, cells }) {
    const { revision, [`${action}Url`]: url } = byId("roster").dataset;
    const body = new URLSearchParams(cells ? { revision, cells: JSON.stringify(cells) } : { revision });
    // Signing in again in another tab renews the cookie, and not the token in this page.
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
    const headers = token ? { "X-CSRFToken": token } : JSON.parse(document.body.getAttribute("hx-headers"));
    return fetch(url, { method: "POST", body, headers });
  }

  async function sendNext() {
    const answer = await post(queue[0]).catch(() => null);
    if (!answer || answer.redirected || answer.status > 500) {
      const cause = answer?.status === 507 ? "disk-full" : "offline";
      sayCanned(answer?.redirected ? "signed-out" : cause, { stay: true });
      // An edit can safely arrive twice. An undo or a redo cannot.
      if (!queue[0].cells) queue.shift();
      return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    queue.shift();
    const news = await answer.json().catch(() => ({ message: byId("say-failed").innerHTML }));
    await take(news, !answer.ok).catch(() => {});
    say(news.message, { stay: !answer.ok });
    if (!answer.ok) refusal = news.message;
  }

  async function poll() {
    const { changesUrl, revision } = byId("roster").dataset;
    const answer = await fetch(`${changesUrl}?revision=${revision}`, { redirect: "error" });
    if (answer.ok && !queue.length && byId("cell-menu").hidden) await take(await answer.json());
  }

  async function work(first) {
    if (busy) return;
    busy = true;
    try {
      await first?.().catch(() => {});
      while (queue.length) await sendNext();
    } finally {
      busy = false;
      refusal = null;
    }
  }

  function enqueue(job) {
    queue.push(job);
    showPending(job);
    work();
  }

  setInterval(() => document.hidden || work(poll), POLL_MS);
  addEventListener("beforeunload", (event) => queue.length && event.preventDefault());

  return {
    placeOf, cellAt, say, sayCanned,
    edit: (cells) => cells.length && enqueue({ action: "edit", cells }),
    undo: () => enqueue({ action: "undo" }),
    redo: () => enqueue({ action: "redo" }),
  };
})();
