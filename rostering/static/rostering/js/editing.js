// Changing, swapping and pinning cells, by mouse and keyboard. saving.js sends the edits.
"use strict";

(() => {
  const CELL = "#roster tr[data-nurse] > .cell";
  const STOP = `${CELL}, #roster tr[data-nurse] .points`;
  const FREE = "-", TYPING_MS = 800, PAGE_ROWS = 10;
  let menuCell = null, swapCell = null, dragCell = null, typing = null;

  const menu = () => document.getElementById("cell-menu");
  const stopsOf = (row) => [...row.querySelectorAll(".cell, .points")];
  const editOf = (cell, change) => ({ ...saving.placeOf(cell), seen: cell.dataset.shift, ...change });

  function mayChange(...cells) {
    const past = cells.some((cell) => cell.matches(".past"));
    if (past) saving.sayCanned("past");
    return !past;
  }

  function setShift(cell, shift) {
    if (mayChange(cell) && cell.dataset.shift !== shift) saving.edit([editOf(cell, { shift })]);
  }

  function togglePin(cell) {
    if (mayChange(cell)) saving.edit([editOf(cell, { pinned: !cell.matches(".pin") })]);
  }

  function swap(one, other) {
    if (one === other || !mayChange(one, other)) return;
    saving.edit([editOf(one, { shift: other.dataset.shift }), editOf(other, { shift: one.dataset.shift })]);
  }

  function chooseForSwap(cell) {
    swapCell?.classList.remove("chosen");
    swapCell = cell && mayChange(cell) ? cell : null;
    swapCell?.classList.add("chosen");
    if (swapCell) saving.sayCanned("swap", { stay: true });
    else if (!cell) saving.say("");
  }

  function activate(cell) {
    if (!swapCell) return mayChange(cell) && openMenu(cell);
    const first = swapCell;
    chooseForSwap(null);
    swap(first, cell);
  }

  // The whole table is one stop for Tab: the cell or penalty that last had the focus.
  function keepOneTabStop(stop = document.querySelector('#roster tbody [tabindex="0"]')) {
    stop ??= document.querySelector(`${CELL}:not(.past)`) ?? document.querySelector(CELL);
    const others = `:is(${STOP}):not([tabindex="-1"])`;
    for (const other of document.querySelectorAll(others)) other.tabIndex = -1;
    stop.tabIndex = 0;
  }

  function moveTo(stop) {
    keepOneTabStop(stop);
    stop.focus();
  }

  function neighbour(stop, { key, ctrlKey }) {
    const rows = [...document.querySelectorAll("#roster tr[data-nurse]")];
    const row = rows.indexOf(stop.closest("tr")), column = stopsOf(rows[row]).indexOf(stop);
    const forward = document.dir === "rtl" ? -1 : 1, lastDay = stopsOf(rows[row]).length - 2;
    const place = {
      ArrowLeft: [row, column - forward],
      ArrowRight: [row, column + forward],
      ArrowUp: [row - 1, column],
      ArrowDown: [row + 1, column],
      PageUp: [row - PAGE_ROWS, column],
      PageDown: [row + PAGE_ROWS, column],
      Home: [ctrlKey ? 0 : row, 0],
      End: [ctrlKey ? rows.length : row, lastDay],
    }[key];
    const within = (list, index) => list[Math.max(0, Math.min(index, list.length - 1))];
    return place && within(stopsOf(within(rows, place[0])), place[1]);
  }

  function codesStartingWith(text) {
    const codes = [...menu().querySelectorAll("[data-shift]")].map((item) => item.dataset.shift);
    return codes.filter((code) => code.toLowerCase().startsWith(text.toLowerCase()));
  }

  // A code is taken as soon as no other could be meant: "D" waits a moment if there is a "DH".
  function type(cell, letter) {
    clearTimeout(typing?.timer);
    typing = { cell, text: (typing?.text ?? "") + letter, timer: setTimeout(finishTyping, TYPING_MS) };
    if (codesStartingWith(typing.text).every((code) => code.length === typing.text.length)) finishTyping();
  }

  function finishTyping() {
    if (!typing) return;
    const { cell, text, timer } = typing;
    clearTimeout(timer);
    typing = null;
    const codes = codesStartingWith(text);
    const code = codes.find((each) => each === text) ?? codes.find((each) => each.length === text.length);
    if (code ?? codes.length === 1) setShift(cell, code ?? codes[0]);
    else saving.sayCanned("unknown");
  }

  function commandFor(cell, key) {
    const letter = [...key].length === 1;
    if (letter && codesStartingWith((typing?.text ?? "") + key).length) return () => type(cell, key);
    if (typing && key === "Enter") return finishTyping;
    const command = {
      Enter: activate,
      " ": activate,
      Delete: () => setShift(cell, FREE),
      Backspace: () => setShift(cell, FREE),
      "*": togglePin,
      "/": swapCell ? activate : chooseForSwap,
    }[key];
    if (command) return () => { finishTyping(); command(cell); };
    return letter && (() => type(cell, key));
  }

  function openMenu(cell) {
    const list = menu(), box = cell.getBoundingClientRect();
    menuCell = cell;
    cell.classList.add("chosen");
    list.querySelector('[data-action="pin"]').hidden = cell.matches(".pin");
    list.querySelector('[data-action="unpin"]').hidden = !cell.matches(".pin");
    list.hidden = false;
    const below = box.bottom + list.offsetHeight < innerHeight;
    list.style.left = `min(${box.left}px, 100% - ${list.offsetWidth + 4}px)`;
    list.style.top = `${scrollY + (below ? box.bottom + 2 : Math.max(0, box.top - list.offsetHeight - 2))}px`;
    list.querySelector(`[data-shift="${CSS.escape(cell.dataset.shift)}"]`).focus({ preventScroll: true });
  }

  function closeMenu() {
    const cell = menuCell;
    menuCell = null;
    menu().hidden = true;
    cell.classList.remove("chosen");
    cell.focus();
    return cell;
  }

  function choose({ dataset }) {
    const cell = closeMenu();
    if (dataset.shift) setShift(cell, dataset.shift);
    else (dataset.action === "swap" ? chooseForSwap : togglePin)(cell);
  }

  function onMenuKey(event) {
    const items = [...menu().querySelectorAll("button:not([hidden])")], at = items.indexOf(event.target);
    const next = { ArrowDown: (at + 1) % items.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) {
      event.preventDefault();
      items.at(next).focus();
    } else if (!["Enter", " ", "Shift"].includes(event.key)) {
      onTableKey(event, closeMenu());
    }
  }

  function onTableKey(event, stop) {
    const next = !event.altKey && !event.metaKey && neighbour(stop, event);
    const typed = (!event.ctrlKey && !event.metaKey && !event.altKey) || event.getModifierState("AltGraph");
    const command = next
      ? () => { finishTyping(); moveTo(next); }
      : typed && stop.matches(CELL) && commandFor(stop, event.key);
    if (!command) return;
    event.preventDefault();
    command();
  }

  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (target.closest("input, select, textarea, dialog")) return;
    if ((event.ctrlKey || event.metaKey) && !event.shiftKey && key.toLowerCase() === "z") {
      event.preventDefault();
      finishTyping();
      saving.undo();
    } else if (menuCell) onMenuKey(event);
    else if (key === "Escape") chooseForSwap(null);
    else if (target.matches(STOP)) onTableKey(event, target);
  });

  document.addEventListener("click", ({ target }) => {
    const item = target.closest("#cell-menu button"), stop = target.closest(STOP);
    if (item) return choose(item);
    finishTyping();
    const closed = menuCell && closeMenu();
    if (stop) moveTo(stop);
    if (stop?.matches(CELL) && stop !== closed) activate(stop);
    if (target.closest('#undo[aria-disabled="false"]')) saving.undo();
  });

  document.addEventListener("mousedown", ({ target, button }) => {
    dragCell = button === 0 ? target.closest(CELL) : null;
  });

  document.addEventListener("mouseover", ({ target, buttons }) => {
    const cell = target.closest(CELL);
    for (const other of document.querySelectorAll(".dragged")) other.classList.remove("dragged");
    if (!dragCell || !buttons || !cell || cell === dragCell) return;
    for (const each of [cell, dragCell]) each.classList.add("dragged");
  });

  document.addEventListener("mouseup", ({ target }) => {
    const cell = target.closest(CELL);
    for (const other of document.querySelectorAll(".dragged")) other.classList.remove("dragged");
    if (dragCell && cell && cell !== dragCell) {
      moveTo(cell);
      swap(dragCell, cell);
    }
    dragCell = null;
  });

  document.addEventListener("roster-drawn", () => {
    if (!menuCell?.isConnected) menuCell = null;
    if (!swapCell?.isConnected) swapCell = null;
    for (const cell of [menuCell, swapCell]) cell?.classList.add("chosen");
    keepOneTabStop(document.activeElement.matches(STOP) ? document.activeElement : undefined);
  });

  // On a narrow screen, start at the first day that can still change.
  function scrollToToday() {
    const today = document.querySelector("#roster .day.past + .day:not(.past)");
    const names = document.querySelector("#roster .name");
    if (today) document.getElementById("roster-frame").scrollLeft = today.offsetLeft - names.offsetWidth;
  }

  keepOneTabStop();
  scrollToToday();
})();
