// Keeping the page in step with the draft on the server, which works out every score.

import { ask, Fault, fill } from "./parts.js";

const POLL_MILLISECONDS = 500;
/** The long lists are fetched once the user has paused for so long. */
const DETAILS_MILLISECONDS = 300;

export const byId = (id) => document.getElementById(id);

/** How the draft stands, by the attributes that the server sets on the score. */
export const standing = () => byId("score").dataset;

let person = null;
let queue = Promise.resolve();
let pollTimer, detailsTimer, detailsRequest;

/** The number of the person whom the panel shows, or null. */
export const chosen = () => person;

/** Show someone in the panel, or nobody. */
export function choose(number) {
  return inTurn(() => {
    person = number;
    return request("parts", "GET");
  });
}

/** Ask for a change. It resolves to whether that was done. `fields.person` becomes the chosen. */
export function act(action, fields = {}) {
  return inTurn(async () => {
    person = fields.person ?? person;
    byId("fault").replaceChildren();
    try {
      await request(action, "POST", fields);
    } catch (error) {
      await request("parts", "GET"); // The page may have been out of date.
      throw error;
    }
  });
}

/** Catch up with whatever has happened elsewhere. */
export function refresh() {
  return inTurn(() => request("parts", "GET"));
}

/** Requests take turns, so each names the version that the one before has led to. */
function inTurn(work) {
  queue = queue.then(work).then(
    () => true,
    (error) => {
      if (error instanceof Fault) byId("fault").replaceChildren(error.notice);
      else reportError(error);
      byId("fault").scrollIntoView({ block: "nearest" });
      return false;
    },
  );
  return queue;
}

async function request(action, method, fields = {}) {
  const values = new FormData(); // A field may be a file.
  for (const [name, value] of Object.entries(fields)) values.set(name, value);
  values.set("version", standing().version);
  if (person !== null) values.set("person", person);
  const url = `${location.pathname}/${action}`;
  const response = await (method === "GET"
    ? ask(`${url}?${new URLSearchParams(values)}`)
    : ask(url, { method, body: values }));
  const parts = document.createElement("template");
  parts.innerHTML = await response.text();
  show([...parts.content.children]);
}

function show(parts) {
  const focused = document.activeElement;
  const isNews = parts.find(({ id }) => id === "score").dataset.version !== standing().version;
  for (const part of parts) {
    if (part.matches(".room")) part.classList.add("changed");
    // An unchanged part stays, since the user may be in the middle of clicking on it.
    if (!byId(part.id).isEqualNode(part)) byId(part.id).replaceWith(part);
  }
  if (!focused.isConnected) byId(focused.id)?.focus({ preventScroll: true });
  if (isNews) {
    byId("report").parentElement.scrollTop = 0;
    byId("spoken").textContent = `${spoken(byId("report"))} ${spoken(byId("score"))}`;
    reloadDetails();
  }
  dispatchEvent(new Event("draft"));
  watchSolving();
}

/** Its text, with a pause after each line. */
function spoken(element) {
  const lines = [...element.querySelectorAll("p, li")].map((line) => line.textContent.trim());
  return lines.map((line) => line.replace(/\s+/g, " ").replace(/[^.:]$/, "$&.")).join(" ");
}

function reloadDetails() {
  const details = byId("details");
  clearTimeout(detailsTimer);
  detailsRequest?.abort();
  details.ariaBusy = "true";
  detailsTimer = setTimeout(async () => {
    const { signal } = (detailsRequest = new AbortController());
    await fill(details, `${location.pathname}/details`, { signal });
    if (!signal.aborted) details.ariaBusy = "false";
  }, DETAILS_MILLISECONDS);
}

function watchSolving() {
  clearTimeout(pollTimer);
  if ("solving" in standing()) pollTimer = setTimeout(refresh, POLL_MILLISECONDS);
}

watchSolving();
