"use strict";

const rows = [...document.querySelectorAll("tr[data-number]")];
const dropped = document.getElementById("dropped");
const unmatched = document.getElementById("unmatched");

// Whole runs of letters or digits, so that G-1 is not found in G-10, and "PG 007" is found in "pg-007".
const runs = (text) => ` ${(text.normalize("NFC").toLowerCase().match(/\p{L}+|\p{N}+/gu) ?? []).join(" ")} `;

// A few digits among other words may as well be a date, or the count of a copy.
const fits = (name, number) => (/^ \d{1,4} $/.test(number) ? name === number : name.includes(number));

function rowFor(file) {
  const name = runs(file.name.replace(/\.\w+$/, ""));
  const fitting = rows.map((row) => [row, runs(row.dataset.number)]).filter(([, number]) => fits(name, number));
  // Of G-1 and G-1-A, the longer is meant.
  const best = fitting.filter(([, number]) => !fitting.some(([, other]) => other !== number && other.includes(number)));
  return best.length === 1 ? best[0][0] : null;
}

function share(files) {
  const found = files.map(rowFor);
  const left = [];
  files.forEach((file, n) => {
    const chosen = found[n]?.querySelector("[type=file]").files[0];
    if (!found[n] || found.filter((row) => row === found[n]).length > 1 || (chosen && chosen.name !== file.name)) {
      left.push(file.name);
      return;
    }
    const one = new DataTransfer();
    one.items.add(file);
    found[n].querySelector("[type=file]").files = one.files;
  });
  unmatched.hidden = !left.length;
  unmatched.textContent = `${unmatched.dataset.words} ${left.join(", ")}`;
  dropped.value = "";
}

dropped.addEventListener("change", () => share([...dropped.files]));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (event.target.matches("td [type=file]")) return;
  event.preventDefault();
  share([...event.dataTransfer.files]);
});

document.getElementById("all-pass").addEventListener("click", () => {
  for (const row of rows) row.querySelector("select").value ||= "pass";
});
