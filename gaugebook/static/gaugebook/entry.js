"use strict";
// Measuring cables type a value and then Enter, two Enters, or Tab and Enter. So Enter moves on only from a
// reading that has just been typed, and never leads to the Save button. No rule here depends on timing.

const form = document.getElementById("entry");
const save = document.getElementById("save");
// Where the focus rests after the last reading. Nothing that a cable sends moves it on from there.
const rest = document.getElementById("rest");
const MOST_POSITIONS = 36;
// The words that gauges/plans/verdict.py takes for a piece that was taken out.
const REMOVED = /^\s*(removed|out|missing|entnommen)\s*$/i;

const isShown = (field) => field.getClientRects().length > 0 && !field.closest("details:not([open])");
const visible = (selector) => [...form.querySelectorAll(selector)].filter(isShown);

function after(field) {
  // A member that was taken out of its set is passed over, or the next one's reading would land there.
  const measured = visible(".measure input, .measure select").filter((other) => other === field || !REMOVED.test(other.value));
  if (!measured.includes(field)) {
    const all = visible("input:not([type=file]), select, textarea");
    return all[all.indexOf(field) + 1] ?? rest;
  }
  const gaps = visible("#found .measure :is(input, select)").filter((other) => !other.value.trim() && !other.dataset.extra);
  return measured[measured.indexOf(field) + 1] ?? gaps[0] ?? rest;
}

let typedInto = null;
form.addEventListener("focusin", () => (typedInto = null));
form.addEventListener("input", ({ target }) => (typedInto = target));

form.addEventListener("keydown", (event) => {
  const field = event.target;
  const isReading = field.matches(".measure *");
  const isEnter = event.key === "Enter" && field.matches("input:not([type=file]), select");
  // After a typed reading, Tab goes where Enter would, and so never to a button or a fold.
  const isTab = event.key === "Tab" && !event.shiftKey && isReading && typedInto === field && field.value.trim();
  if (!(isEnter || isTab)) return;
  event.preventDefault();
  if (!field.value.trim() || (isReading && typedInto !== field)) return;
  const next = after(field);
  next.focus();
  next.select?.();
});

let isSurplus = false;
rest.addEventListener("keydown", (event) => {
  if (event.key.length === 1 && !(event.ctrlKey || event.metaKey)) {
    isSurplus = true;
    document.getElementById("surplus").hidden = false;
    event.preventDefault();
  } else if (event.key === "Tab" || event.key === "Enter") {
    if (isSurplus) event.preventDefault();
    isSurplus = false;
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  form.requestSubmit(save);
});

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
if (draft?.at === location.href && !form.querySelector("[role=alert]:not([hidden])")) restore(draft.typed);

const first = visible("[name=outside_lab], [name=verdict], .measure input, .measure select");
const start = form.querySelector('[aria-invalid="true"]') ?? first.find((field) => !field.value) ?? first[0];
start?.focus();
start?.select?.();
