"use strict";

// The table of points always ends in an empty row. Enter moves on, so that only the button saves.
const points = document.querySelector("#plan tbody");

points.addEventListener("input", ({ target }) => {
  const row = target.closest("tr");
  if (row.nextElementSibling) return;
  const added = row.cloneNode(true);
  for (const input of added.querySelectorAll("input")) input.value = "";
  row.after(added);
});

points.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  const inputs = [...points.querySelectorAll("input")];
  inputs[inputs.indexOf(event.target) + 1]?.focus();
});
