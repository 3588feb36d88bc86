// The list of runs and the comparison. But for the figures, both work without this script too.

import { loadLater } from "./parts.js";

const form = document.getElementById("filter");

/** A list of values to tick, under a summary that names the ticked ones. */
function setUpPicker(picker) {
  const boxes = [...picker.querySelectorAll("[type=checkbox]")];
  const finder = picker.querySelector("[type=search]");

  function summarise() {
    const names = boxes.filter((box) => box.checked).map((box) => box.value);
    picker.querySelector("summary span").textContent = names.join(", ") || picker.dataset.everything;
    picker.classList.toggle("chosen", names.length > 0);
  }

  picker.addEventListener("change", summarise);
  addEventListener("pageshow", summarise); // Going back may restore ticks that were not applied.
  finder?.addEventListener("input", () => {
    const sought = finder.value.toLowerCase();
    for (const box of boxes) box.parentNode.hidden = !box.value.toLowerCase().includes(sought);
  });
  finder?.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  for (const button of picker.querySelectorAll("[data-tick]")) {
    button.addEventListener("click", () => {
      for (const box of boxes) {
        if (!box.parentNode.hidden) box.checked = button.dataset.tick === "all";
      }
      summarise();
    });
  }
}

function openMenu() {
  return document.querySelector("details[name=menu][open]");
}

function closeMenuOutside({ target }) {
  const menu = openMenu();
  if (menu && !target.contains(menu) && !menu.contains(target)) menu.open = false;
}

/** Show another figure, and keep that in the address. */
function showFigure(name) {
  const place = document.getElementById("figure");
  const frame = [...document.querySelectorAll("template")].find((one) => one.dataset.figure === name);
  place.replaceChildren(frame.content.cloneNode(true));
  loadLater(place);
  const address = new URL(location);
  address.searchParams.set("figure", name);
  history.replaceState(history.state, "", address);
}

document.querySelectorAll(".picker").forEach(setUpPicker);
document.addEventListener("focusin", closeMenuOutside);
document.addEventListener("click", ({ target }) => {
  if (openMenu()?.contains(target) === false) openMenu().open = false;
  // A whole row leads to its run, unless the click was to select some text.
  const link = target.closest(".runs td")?.parentNode.querySelector("a");
  if (link && getSelection().isCollapsed) link.click();
});
document.addEventListener("keydown", ({ key }) => {
  const menu = openMenu();
  if (key !== "Escape" || !menu) return;
  menu.open = false;
  menu.querySelector("summary").focus();
});
document.addEventListener("change", ({ target }) => target.name === "figure" && showFigure(target.value));

// Empty fields choose nothing, and would only make the address harder to read.
form.addEventListener("formdata", ({ formData }) => {
  for (const name of new Set(formData.keys())) {
    if (formData.getAll(name).every((value) => value === "")) formData.delete(name);
  }
});
