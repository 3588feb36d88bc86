// What every page does.

import { loadLater } from "./parts.js";

const SLOW_MILLISECONDS = 1500;
const DOWNLOAD_MILLISECONDS = 4000;
const COPIED_MILLISECONDS = 1500;

/** The cookie has the token by now, and the address should be safe to show or to bookmark. */
function hideToken() {
  const address = new URL(location);
  if (address.searchParams.has("token")) {
    address.searchParams.delete("token");
    history.replaceState(history.state, "", address);
  }
}

async function copy(button) {
  const text = button.closest(".copyable").querySelector("pre");
  try {
    await navigator.clipboard.writeText(text.textContent);
    button.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(text);
    button.textContent = "Now press Ctrl+C";
  }
  setTimeout(() => (button.textContent = "Copy"), COPIED_MILLISECONDS);
}

/** The server would refuse these files, but only after the wait for them. */
function checkSize(field) {
  const { maxUpload, tooLarge } = document.body.dataset;
  const size = [...field.files].reduce((sum, file) => sum + file.size, 0);
  field.setCustomValidity(size > Number(maxUpload) ? tooLarge : "");
  field.reportValidity();
}

const toast = document.getElementById("slow");
let toastTimer;

function setToast(text, milliseconds) {
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (toast.textContent = text), milliseconds);
}

/** A link or a button that leads to a file has `data-download`. No event tells when that begins. */
function announceDownload() {
  toast.textContent = "Your download will begin by itself. A very large file takes some minutes.";
  setToast("", DOWNLOAD_MILLISECONDS);
}

function expectNextPage() {
  if (toast.textContent) return;
  setToast("Still working. You can wait, or leave this page: nothing will be lost.", SLOW_MILLISECONDS);
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-copy]")) copy(target.closest("[data-copy]"));
  else if (target.closest("[data-back]")) history.back();
  else if (target.closest("[data-download]")) announceDownload();
});
document.addEventListener("change", ({ target }) => target.type === "file" && checkSize(target));
addEventListener("beforeunload", expectNextPage);
addEventListener("pagehide", () => setToast("", 0));

hideToken();
loadLater(document);
