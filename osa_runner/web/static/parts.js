// Asking the server for a part of a page. The server renders all markup, and escapes users' text.

const UNREACHABLE =
  "The server does not answer. Check that osa ui is still running, and then reload this page.";
/** A PNG's pixels to one of the page's. Its lettering is then about as large as the page's. */
const PICTURE_DENSITY = 1.5;

/** A request that has failed. Its `notice` is an element that says why. */
export class Fault extends Error {
  constructor(notice) {
    super(notice.textContent.trim());
    this.notice = notice;
  }
}

/** Like `fetch`, but it throws a `Fault` unless the answer is a good one. */
export async function ask(url, options = {}) {
  let response;
  try {
    response = await fetch(url, { ...options, headers: { ...options.headers, "X-Part": "1" } });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    const notice = document.createElement("p");
    notice.className = "notice fault";
    notice.role = "alert";
    notice.textContent = UNREACHABLE;
    throw new Fault(notice);
  }
  if (!response.ok) {
    const notice = document.createElement("div");
    notice.innerHTML = await response.text();
    throw new Fault(notice);
  }
  return response;
}

/** Run `work`. If it ends in a `Fault`, show that in `place`. */
export async function showingFaults(place, work) {
  try {
    await work();
  } catch (error) {
    if (error instanceof Fault) place.replaceChildren(error.notice);
    else if (error.name !== "AbortError") throw error;
  }
}

/** Put the server's answer in `place`, and load whatever that leaves for later. */
export function fill(place, url, options) {
  return showingFaults(place, async () => {
    place.innerHTML = await (await ask(url, options)).text();
    loadLater(place);
  });
}

function hint(text) {
  return Object.assign(document.createElement("p"), { className: "hint", textContent: text });
}

function drawPicture(place) {
  return showingFaults(place, async () => {
    const image = new Image();
    image.alt = place.dataset.description;
    const response = await ask(place.dataset.picture);
    const file = await response.blob();
    image.src = URL.createObjectURL(file);
    await image.decode();
    if (file.type === "image/png") image.width = image.naturalWidth / PICTURE_DENSITY;
    place.replaceChildren(image, ...JSON.parse(response.headers.get("X-Notes") ?? "[]").map(hint));
  });
}

// A browser makes only six requests to a server at once. Pictures take turns, so that a link
// never waits behind them.
let pictures = Promise.resolve();

/** Load the parts and pictures that the macros `later` and `figure` have left under `root`. */
export function loadLater(root) {
  for (const place of root.querySelectorAll("[data-later]")) fill(place, place.dataset.later);
  for (const place of root.querySelectorAll("[data-picture]")) {
    pictures = pictures.catch(reportError).then(() => place.isConnected && drawPicture(place));
  }
}
