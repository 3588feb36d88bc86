// Keeping the list of campaigns up to date.

import { ask, showingFaults } from "./parts.js";

const BUSY_MILLISECONDS = 1000;
const IDLE_MILLISECONDS = 3000;
/** The pause is also this many times as long as the last answer took, to leave the cores to runs. */
const PAUSE_FACTOR = 10;
const LONGEST_MILLISECONDS = 15000;

const board = document.getElementById("board");
const connection = document.getElementById("connection");
const refusal = document.getElementById("refusal");
let timer;
let request;

const isSame = (one, other) => one.nodeName === other.nodeName && one.id === other.id;

/** Make `old` like `fresh` in place, which keeps the focus, a selection and a click under way. */
function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeType !== Node.ELEMENT_NODE) {
    old.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) old.setAttribute(name, value);

  const unused = new Set(old.childNodes);
  const wanted = [...fresh.childNodes].map((child) => {
    const match = [...unused].find((node) => isSame(node, child));
    if (!match) return child;
    unused.delete(match);
    patch(match, child);
    return match;
  });
  for (const node of unused) node.remove();
  wanted.forEach((node, place) => {
    if (old.childNodes[place] !== node) old.insertBefore(node, old.childNodes[place] ?? null);
  });
}

/** An element that has moved gets the focus back. If it has gone, its card gets it. */
function show(markup) {
  const focused = document.activeElement;
  const card = focused.closest(".campaign");
  const answer = document.createElement("template");
  answer.innerHTML = markup;
  patch(board, answer.content.getElementById("board"));
  if (document.activeElement !== focused) {
    (focused.isConnected ? focused : card)?.focus({ preventScroll: true });
  }
}

/** Show the list that the server answers with, or else its fault in `place`; then go on asking. */
async function update(place, url, options) {
  clearTimeout(timer);
  request?.abort(); // Its answer would be older than this one's.
  const own = (request = new AbortController());
  const began = performance.now();
  const outcome = place.cloneNode();
  try {
    await showingFaults(outcome, async () => {
      show(await (await ask(url, { ...options, signal: own.signal })).text());
    });
    if (request === own) patch(place, outcome); // A screen reader hears a lasting fault only once.
  } finally {
    if (request === own) pollAfter(PAUSE_FACTOR * (performance.now() - began));
  }
}

function pollAfter(milliseconds) {
  const least = "busy" in board.dataset ? BUSY_MILLISECONDS : IDLE_MILLISECONDS;
  timer = setTimeout(poll, Math.max(least, Math.min(milliseconds, LONGEST_MILLISECONDS)));
}

/** A tab that nobody can see asks for nothing. */
function poll() {
  if (!document.hidden) update(connection, board.dataset.source);
}

board.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { target: form, submitter: button } = event;
  if (button.ariaDisabled === "true") return;
  button.ariaDisabled = "true";
  const body = new URLSearchParams(new FormData(form));
  await update(refusal, form.action, { method: "POST", body });
  refusal.firstChild?.scrollIntoView({ block: "nearest" });
});
document.addEventListener("visibilitychange", poll);
pollAfter(0);
