"use strict";
// Measuring cables type a value and then Enter. So Enter moves on, and only the Save button saves.

const form = document.getElementById("entry");
const save = document.getElementById("save");
const MOST_POSITIONS = 36;

const visible = (selector) => [...form.querySelectorAll(selector)].filter((field) => field.checkVisibility());

function after(field) {
  // A member that was taken out of its set is passed over, or the next one's reading would land there.
  const measured = visible(".measure input, .measure select").filter((other) => other === field || other.value !== "removed");
  if (!measured.includes(field)) {
    const all = visible("input, select, textarea");
    return all[all.indexOf(field) + 1] ?? save;
  }
  const gaps = visible("#found .measure :is(input, select)").filter((other) => !other.value.trim() && !other.dataset.extra);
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

const inputsOf = (slot) => [...form.querySelectorAll(`.positions input[name="${slot}"]`)];

function addPosition(slot) {
  const last = inputsOf(slot).at(-1).parentElement;
  const n = inputsOf(slot).length + 1;
  const added = last.cloneNode(true);
  const input = added.querySelector("input");
  added.querySelector("span").textContent = n;
  input.value = "";
  input.dataset.extra = "yes";
  input.removeAttribute("aria-invalid");
  input.setAttribute("aria-label", input.getAttribute("aria-label").replace(/\d+$/, n));
  last.after(added);
  return input;
}

form.addEventListener("click", (event) => {
  const slot = event.target.dataset.addPosition;
  if (slot && inputsOf(slot).length < MOST_POSITIONS) addPosition(slot).focus();
});

// A verdict that could not be brought up to date must not stay on show.
form.addEventListener("htmx:afterRequest", ({ detail }) => {
  document.getElementById("unreached").hidden = Boolean(detail.successful);
  if (!detail.successful) for (const id of ["live", "brief"]) document.getElementById(id).replaceChildren();
});
form.addEventListener("htmx:sendAbort", () => (document.getElementById("unreached").hidden = true));

// If the session has ended, saving leads through the sign-in page and back to an empty form. site.js drops
// this draft on reaching any other page.
form.addEventListener("submit", () => {
  const typed = [...new FormData(form)].filter(([name, value]) => typeof value === "string" && !name.startsWith("csrf"));
  sessionStorage.setItem("draft", JSON.stringify({ at: location.href, typed }));
});

function restore(typed) {
  for (const box of form.querySelectorAll("[type=checkbox]")) box.checked = false;
  const taken = new Set();
  for (const [name, value] of typed) {
    const free = [...form.elements].filter((field) => field.name === name && !taken.has(field));
    const box = free.find((field) => field.type === "checkbox" && field.value === value);
    const field = box ?? free.find((other) => other.type !== "checkbox") ?? (inputsOf(name).length && addPosition(name));
    if (!field) continue;
    taken.add(field);
    if (box) box.checked = true;
    else field.value = value;
  }
  document.getElementById("restored").hidden = false;
  form.dispatchEvent(new Event("change"));
}

const draft = JSON.parse(sessionStorage.getItem("draft"));
sessionStorage.removeItem("draft");
if (draft?.at === location.href && !form.querySelector("[role=alert]")) restore(draft.typed);

const first = visible("[name=outside_lab], [name=verdict], .measure input, .measure select");
const start = form.querySelector('[aria-invalid="true"]') ?? first.find((field) => !field.value) ?? first[0];
start?.focus();
start?.select?.();
