// Reads what has been typed into a page's forms and not sent, and puts it back.
// A field travels as [its place, its label, its value in words, ...its values].
"use strict";

const typed = (() => {
  const NEVER = "[type=password], [type=file], [type=submit], [type=button], [readonly], [name=csrfmiddlewaretoken], [autocomplete=one-time-code]";
  const NOT_WORK = "[role=search], form[method=get], form[hx-get], dialog:not([open])";
  const isBox = (field) => field.type === "checkbox" || field.type === "radio";

  function fields() {
    const found = new Map();
    for (const field of document.querySelectorAll(":is(input, select, textarea)[name]")) {
      if (!field.form || field.matches(NEVER) || field.closest(NOT_WORK)) continue;
      const action = field.form.getAttribute("action") ?? field.form.getAttribute("hx-post");
      let place = JSON.stringify([action, field.name, isBox(field) ? field.value : ""]);
      while (found.has(place)) place += "+";
      found.set(place, field);
    }
    return found;
  }

  function valuesOf(field) {
    if (field.options) return [...field.selectedOptions].map((each) => each.value);
    return isBox(field) && !field.checked ? [] : [field.value];
  }

  // A hidden field has no default to compare with, and scripts fill some in.
  const hiddenAtFirst = new WeakMap([...document.querySelectorAll("[type=hidden]")].map((each) => [each, each.value]));

  function isChanged(field) {
    if (field.type === "hidden") return field.value !== (hiddenAtFirst.get(field) ?? field.value);
    if (isBox(field)) return field.checked !== field.defaultChecked;
    if (!field.options) return field.value !== field.defaultValue;
    const options = [...field.options];
    if (field.multiple) return options.some((each) => each.selected !== each.defaultSelected);
    return field.selectedIndex > -1 && field.selectedIndex !== Math.max(0, options.findLastIndex((each) => each.defaultSelected));
  }

  function describe(field) {
    const label = (field.labels?.[0]?.textContent ?? field.getAttribute("aria-label") ?? "").trim();
    if (field.options) return [label, [...field.selectedOptions].map((each) => each.text).join(", ")];
    if (isBox(field)) return [label, field.checked ? "✓" : ""];
    return [label, field.type === "hidden" ? "" : field.value];
  }

  // A form that came back with errors shows what was typed as its defaults.
  const read = (refused) => [...fields()]
    .filter(([, field]) => isChanged(field) || (refused && field.form.querySelector("[aria-invalid=true], .field-error, .notice.error")))
    .map(([place, field]) => [place, ...describe(field), ...valuesOf(field)]);

  // Gives, in words, those that the page has no field for.
  function restore(saved) {
    const present = fields(), left = [], filled = [];
    for (const [place, label, words, ...values] of saved) {
      const field = present.get(place);
      if (!field) {
        if (words) left.push(`${label}: ${words}`);
        continue;
      }
      if (field.options) for (const option of field.options) option.selected = values.includes(option.value);
      else if (isBox(field)) field.checked = values.length > 0;
      else field.value = values[0];
      if (isChanged(field)) filled.push(field);
    }
    for (const field of filled) {
      for (let fold = field; (fold = fold.parentElement.closest("details")); ) fold.open = true;
      for (const kind of ["input", "change"]) field.dispatchEvent(new Event(kind, { bubbles: true }));
    }
    return left;
  }

  return { read, restore };
})();
