"use strict";

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
});

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.tickAll) return;
  for (const box of target.form.querySelectorAll(`[name="${target.dataset.tickAll}"]`)) box.checked = target.checked;
});

// A part of a form that belongs to one choice: data-when="scheme=custom", or to several: "shape=range|set".
// While hidden it is disabled, so that what it holds is kept but not sent.
function showChosenParts() {
  for (const part of document.querySelectorAll("[data-when]")) {
    const [name, value] = part.dataset.when.split("=");
    const control = part.closest("form").elements[name];
    part.hidden = Boolean(control) && !value.split("|").includes(control.value);
    if ("disabled" in part) part.disabled = part.hidden;
  }
}
document.addEventListener("change", showChosenParts, true);
showChosenParts();

// A form is sent once, however often its button is pressed.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.dataset.sent) event.preventDefault();
  form.dataset.sent = "yes";
  setTimeout(() => delete form.dataset.sent, 4000);
});

document.querySelector('[aria-invalid="true"]')?.focus();

if (!document.querySelector("#entry, [autocomplete=username]")) sessionStorage.removeItem("draft");
