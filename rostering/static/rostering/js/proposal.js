// A proposed roster: a tap gives a day the chosen shift, and each day says what that shift still needs.
"use strict";

{
  const form = document.getElementById("proposal");
  const days = [...(form?.querySelectorAll("button.tap") ?? [])];
  const brushes = new Map([...(form?.querySelectorAll("[name=brush]") ?? [])].map((each) => [each.value, each]));
  const chosen = () => form.querySelector("[name=brush]:checked").value;
  const fieldOf = (day) => day.previousElementSibling;
  let unsaved = false;

  function paint(day, cell) {
    const chip = brushes.get(cell)?.parentElement.querySelector(".chip");
    fieldOf(day).value = cell;
    day.querySelector(".choice").replaceChildren(chip?.cloneNode(true) ?? "");
    unsaved = true;
  }

  function update() {
    let minutes = Number(form.dataset.minutes);
    for (const day of days) {
      minutes += Number(brushes.get(fieldOf(day).value)?.dataset.minutes ?? 0);
      const left = new Map(Object.entries(JSON.parse(day.dataset.places))).get(chosen());
      const note = day.querySelector("small");
      note.textContent = left ? form.dataset.left.replace("#", left) : left === 0 ? form.dataset.full : "";
      note.classList.toggle("lost", left === 0);
    }
    const hours = (minutes / 60).toLocaleString(document.documentElement.lang, { maximumFractionDigits: 1 });
    document.getElementById("proposed-hours").textContent = hours;
  }

  if (brushes.size) {
    form.addEventListener("click", ({ target }) => {
      const day = target.closest("button.tap");
      if (day) paint(day, fieldOf(day).value === chosen() ? "" : chosen());
      if (target.id === "rest-off") days.filter((each) => !fieldOf(each).value).forEach((each) => paint(each, "-"));
      update();
    });
    // What was chosen before an idle sign-out comes back through the hidden fields.
    form.addEventListener("change", ({ target }) => {
      const day = days.find((each) => fieldOf(each) === target);
      if (day) paint(day, target.value);
      update();
    });
    form.addEventListener("submit", () => (unsaved = false));
    addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
    update();
  }
}
