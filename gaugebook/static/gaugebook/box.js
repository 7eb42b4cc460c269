"use strict";

// A scanner does not wait for a page to load. So scans queue here, and go to the server one by one.

const form = document.getElementById("box");
const scan = document.getElementById("scan");
const list = document.getElementById("scanned");
const tally = document.getElementById("tally");
let queue = Promise.resolve();

async function book(scanned) {
  try {
    const response = await fetch(location.href, { method: "POST", body: scanned, headers: { "HX-Request": "true" } });
    if (!response.ok) throw new Error(response.statusText);
    list.insertAdjacentHTML("afterbegin", await response.text());
  } catch {
    const line = document.createElement("li");
    line.className = "notice bad";
    line.dataset.refused = "";
    line.textContent = `${list.dataset.unreached} ${scanned.get("gauge")}`;
    list.prepend(line);
  }
  if (!list.children.length) return;
  const refused = list.querySelectorAll("[data-refused]").length;
  tally.className = `notice ${refused ? "bad" : "good"}`;
  tally.textContent = tally.dataset.words.replace("{booked}", list.children.length - refused).replace("{refused}", refused);
}

function takeScan() {
  const scanned = new URLSearchParams(new FormData(form));
  queue = queue.then(() => book(scanned));
  scan.value = "";
  scan.focus();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  takeScan();
});

// Some scanners end with Tab.
scan.addEventListener("keydown", (event) => {
  if (event.key !== "Tab" || event.shiftKey || !scan.value) return;
  event.preventDefault();
  takeScan();
});

(form.elements.person?.value === "" ? form.elements.person : scan).focus();
