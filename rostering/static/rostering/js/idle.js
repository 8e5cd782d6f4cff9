// A signed-in page on a shared computer: leaves nothing in the browser, warns before an idle
// sign-in ends, and clears itself when it has. The server keeps the clock, for all tabs at once.
"use strict";

{
  const RETRY_MS = 5000;
  const dialog = document.getElementById("idle"), urls = dialog.dataset;
  const facts = JSON.parse(document.getElementById("idle-facts").textContent);
  const here = () => location.pathname + location.search;
  let deadline = Date.now() + 1000 * facts.left, toldAt = Date.now();
  let active = false, asking = false, handedIn = false, ended = false;

  function handIn(fields, path = here(), title = document.title) {
    const options = { method: "PUT", body: JSON.stringify(fields), headers: { "X-Ticket": facts.ticket } };
    return fetch(`${urls.typed}?${new URLSearchParams({ path, title })}`, options);
  }

  async function end() {
    if (ended) return;
    ended = true;
    const fields = typed.read(facts.posted), title = document.title;
    // A page that answered a form may not open by its address alone.
    const next = facts.posted && !fields.length ? "" : `?${new URLSearchParams({ next: here() })}`;
    document.title = "Wardplan";
    document.body.replaceChildren(Object.assign(document.createElement("p"), { className: "page", textContent: urls.ended }));
    while (fields.length && !((await handIn(fields, here(), title).catch(() => null))?.status < 500)) {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    location.replace(urls.login + next);
  }

  // Signing in again in another tab renews the cookie, and not the tokens in this page.
  function csrfToken() {
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
    if (token) {
      document.body.setAttribute("hx-headers", JSON.stringify({ "X-CSRFToken": token }));
      for (const field of document.getElementsByName("csrfmiddlewaretoken")) field.value = token;
    }
    return JSON.parse(document.body.getAttribute("hx-headers"));
  }

  async function ask(method = "GET") {
    const options = { method, headers: csrfToken(), signal: AbortSignal.timeout(RETRY_MS) };
    const answer = await fetch(urls.session, options).then((it) => it.json()).catch(() => null);
    if (answer && answer.who !== facts.who) return end();
    if (answer) {
      deadline = Date.now() + 1000 * answer.left;
      facts.ticket = answer.ticket;
    }
    if (ended) return;
    // Without a connection, the page still must not stay on show.
    if (!answer && Date.now() >= deadline) return end();
    if (deadline - Date.now() <= 1000 * facts.warning) return warn();
    if (dialog.open) dialog.close("elsewhere");
    if (handedIn) handIn([]).then(() => (handedIn = false), () => {});
  }

  async function warn() {
    if (dialog.open) return;
    const fields = typed.read(facts.posted), kept = document.getElementById("idle-kept");
    kept.hidden = true;
    dialog.returnValue = "";
    countDown();
    dialog.showModal();
    if (!fields.length) return;
    handedIn = true;
    kept.hidden = !(await handIn(fields).catch(() => null))?.ok;
  }

  function countDown() {
    const seconds = Math.max(0, Math.ceil((deadline - Date.now()) / 1000));
    dialog.querySelector("[role=timer]").textContent = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  }

  async function tick() {
    if (dialog.open) countDown();
    if (ended || asking) return;
    const now = Date.now(), tell = active && now - toldAt >= 1000 * facts.precision;
    if (!tell && deadline - now > (dialog.open ? 0 : 1000 * facts.warning)) return;
    if (tell) [active, toldAt] = [false, now];
    asking = true;
    await ask(tell ? "POST" : "GET").finally(() => (asking = false));
  }

  setInterval(tick, 1000);
  for (const kind of ["pointerdown", "keydown", "wheel", "input"]) {
    addEventListener(kind, ({ isTrusted }) => (active ||= isTrusted && !dialog.open), { capture: true, passive: true });
  }
  dialog.addEventListener("close", () => {
    if (dialog.returnValue) return;
    [active, toldAt] = [true, 0];
    tick();
  });
  // Another tab has reached the sign-in page, or has been used, or the computer has woken.
  new BroadcastChannel("sign-in").onmessage = () => ask();
  document.addEventListener("visibilitychange", () => document.hidden || ask());
  // No page may hold the way out up with a question.
  addEventListener("beforeunload", (event) => ended && event.stopImmediatePropagation(), true);

  // Some browsers keep a page for Back whatever its headers say.
  addEventListener("pagehide", ({ persisted }) => persisted && document.body.replaceChildren());
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  // Or the browser would offer the next person what was typed here.
  const forget = () => [...document.forms].forEach((form) => form.setAttribute("autocomplete", "off"));
  addEventListener("focusin", forget);
  forget();

  document.addEventListener("click", async ({ target }) => {
    const path = target.dataset.discard;
    if (path && (await handIn([], path)).ok) target.closest(".notice").remove();
  });

  // After the page's own scripts, which may follow the fields.
  if (facts.typed) addEventListener("DOMContentLoaded", () => {
    const list = document.querySelector("#typed-back ul");
    for (const text of typed.restore(facts.typed)) list.append(Object.assign(document.createElement("li"), { textContent: text }));
    list.parentElement.hidden = !list.children.length;
    handIn([]);
  });
}
