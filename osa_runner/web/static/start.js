// Keeps the address, the summary and the texts to copy in step with the form.

import { ask, Fault } from "./parts.js";

const TYPING_MILLISECONDS = 200;

const form = document.getElementById("campaign");
const outcome = document.querySelector(".outcome");
let shownQuery = queryOfForm();
let timer, request;

/** Blank fields are left out. `seeds` always stays, since an empty address means a first visit. */
function queryOfForm() {
  const isStated = ([name, value]) => name === "seeds" || (name !== "files" && value !== "");
  return new URLSearchParams([...new FormData(form)].filter(isStated)).toString();
}

function markFaults() {
  for (const field of form.querySelectorAll(".faulty")) {
    field.classList.remove("faulty");
    field.ariaInvalid = null;
  }
  for (const link of outcome.querySelectorAll("[data-fault]")) {
    const field = document.getElementById(link.dataset.fault);
    field.classList.add("faulty");
    if (field.matches("input, select")) field.ariaInvalid = "true";
  }
}

async function loadPreview() {
  request = new AbortController();
  try {
    const response = await ask(`/start/preview?${shownQuery}`, { signal: request.signal });
    const parts = document.createElement("template");
    parts.innerHTML = await response.text();
    for (const part of parts.content.children) {
      document.getElementById(part.id).replaceChildren(...part.childNodes);
    }
  } catch (error) {
    if (error.name === "AbortError") return;
    if (!(error instanceof Fault)) throw error;
    document.getElementById("summary").replaceChildren(error.notice);
    document.getElementById("texts").replaceChildren();
  }
  setBusy(false);
  markFaults();
}

/** Meanwhile the texts are those of an earlier form, so they must not be copied. */
function setBusy(isBusy) {
  outcome.ariaBusy = String(isBusy);
  document.getElementById("texts").inert = isBusy;
}

function follow() {
  const query = queryOfForm();
  if (query === shownQuery) return;
  shownQuery = query;
  request?.abort();
  clearTimeout(timer);
  timer = setTimeout(loadPreview, TYPING_MILLISECONDS);
  setBusy(true);
  history.replaceState(null, "", `/start?${query}`);
}

/** Finding and ticking many instances in one long list. */
function equipShelf(tools) {
  const shelf = tools.closest(".shelf");
  const options = [...shelf.querySelectorAll(".option")];
  const search = tools.querySelector("input");
  const count = () => {
    const ticked = shelf.querySelectorAll(":checked").length;
    shelf.querySelector("[data-ticked]").textContent = ticked ? `, with ${ticked} ticked` : "";
  };
  search.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    for (const option of options) {
      option.hidden = !option.querySelector("b").textContent.toLowerCase().includes(wanted);
    }
    shelf.querySelector("[data-nothing]").hidden = options.some((option) => !option.hidden);
  });
  for (const button of tools.querySelectorAll("[data-tick]")) {
    button.addEventListener("click", () => {
      for (const option of options.filter((option) => !option.hidden)) {
        option.control.checked = button.dataset.tick === "all";
      }
      count();
      follow();
    });
  }
  shelf.addEventListener("input", count);
  count();
  tools.hidden = false;
}

/** Files are sent as soon as they are chosen, unless site.js has found them too large. */
function uploadAtOnce(button) {
  button.hidden = true;
  document.addEventListener("change", ({ target }) => {
    if (target.type !== "file" || !target.files.length) return;
    if (target.validity.valid) form.requestSubmit(button);
  });
}

form.addEventListener("input", follow);
form.addEventListener("submit", (event) => event.submitter?.id === "update" && event.preventDefault());
form.querySelectorAll("[data-tools]").forEach(equipShelf);
form.querySelectorAll("#upload").forEach(uploadAtOnce);
markFaults();
// Going back may show the page as it was left, although runs have been stored since.
addEventListener("pageshow", ({ persisted }) => {
  const [visit] = performance.getEntriesByType("navigation");
  if (persisted || visit?.type === "back_forward") loadPreview();
});
// After a form's fault too, reloading must show this form and not send it again.
history.replaceState(null, "", `/start?${shownQuery}${location.hash}`);
