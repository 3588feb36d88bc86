// The wait for a building's first plan.

import { ask, showingFaults } from "./parts.js";

const POLL_MILLISECONDS = 500;
const NO_CONTENT = 204;

const progress = document.getElementById("progress");

async function poll() {
  const response = await ask(`${location.pathname}/progress`);
  if (response.status === NO_CONTENT) return location.reload();
  const text = (await response.text()).trim();
  // A screen reader says it again whenever it is set.
  if (text !== progress.textContent.trim()) progress.textContent = text;
  setTimeout(watch, POLL_MILLISECONDS);
}

function watch() {
  showingFaults(progress, poll);
}

watch();
