"use strict";
// Measuring cables type a value and then Enter. So Enter moves on, and only the Save button saves.

const form = document.getElementById("entry");
const save = document.getElementById("save");
const MOST_POSITIONS = 36;

const visible = (selector) => [...form.querySelectorAll(selector)].filter((field) => field.checkVisibility());

function after(field) {
  const measured = visible(".measure input");
  if (!measured.includes(field)) {
    const all = visible("input, select, textarea");
    return all[all.indexOf(field) + 1] ?? save;
  }
  const gaps = visible("#found .measure input").filter((other) => !other.value.trim() && !other.dataset.extra);
  return measured[measured.indexOf(field) + 1] ?? gaps[0] ?? save;
}

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input:not([type=file]), select")) return;
  event.preventDefault();
  const next = after(event.target);
  next.focus();
  next.select?.();
});

// A cable that sends CR and LF presses Enter twice within milliseconds. The second is not the technician's.
let lastEnter = -Infinity;
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target.matches("textarea")) return;
  const echo = event.timeStamp - lastEnter < 30 && (event.target === save || event.target.value === "");
  lastEnter = event.timeStamp;
  if (echo || event.repeat) {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);

form.addEventListener("click", (event) => {
  const positions = event.target.closest("[data-add-position]")?.closest(".member").querySelector(".positions");
  if (!positions || positions.children.length >= MOST_POSITIONS) return;
  const added = positions.lastElementChild.cloneNode(true);
  const input = added.querySelector("input");
  const n = positions.children.length + 1;
  added.querySelector("span").textContent = n;
  input.value = "";
  input.dataset.extra = "yes";
  input.setAttribute("aria-label", input.getAttribute("aria-label").replace(/\d+$/, n));
  positions.append(added);
  input.focus();
});

if (!form.querySelector('[aria-invalid="true"]')) {
  (visible("[data-start]")[0] ?? visible(".measure input, .measure select")[0])?.focus();
}
