"use strict";

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
});

function countTicks() {
  const counter = document.querySelector("[data-ticked]");
  if (!counter) return;
  const { elements } = counter.closest("form");
  const n = [...elements].filter((field) => field.name === "ids" && field.checked).length;
  counter.textContent = elements.all?.checked ? "" : counter.dataset.ticked.replace("{n}", n);
  for (const button of counter.closest("form").querySelectorAll("button")) button.disabled = !(n || elements.all?.checked);
}

document.addEventListener("change", ({ target }) => {
  if (target.dataset.tickAll) {
    const within = target.closest("table") ?? target.form;
    for (const box of within.querySelectorAll(`[name="${target.dataset.tickAll}"]`)) box.checked = target.checked;
  }
  // "All that match" and the rows' own boxes never say different things.
  const all = target.form?.id === "batch" && target.form.elements.all;
  if (target === all) {
    for (const box of all.form.elements) if (box.type === "checkbox") box.checked = all.checked;
  } else if (all && !target.checked) {
    all.checked = document.querySelector("[data-tick-all]").checked = false;
  }
  countTicks();
});
window.addEventListener("pageshow", countTicks);

// Scanners and measuring cables may press Enter twice. In an empty field at the desk it does nothing.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("#scan, .desk input") && !event.target.value.trim()) event.preventDefault();
  if (event.key === "Tab" && !event.shiftKey && event.target.matches("form.scan #scan") && event.target.value) {
    event.preventDefault();
    event.target.form.requestSubmit();
  }
});

// A scan that comes while no field has the focus.
document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey }) => {
  if (!/^\S$/.test(key) || ctrlKey || metaKey || target.matches("input, select, textarea")) return;
  const scan = document.querySelector(":is(.desk, #box) #scan");
  scan?.focus();
  scan?.select();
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
