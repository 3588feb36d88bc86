// The editor of a plan: what the mouse, a finger and the keys do.

import { allowDragging } from "./plan-drag.js";
import { act, byId, choose, chosen, refresh, standing } from "./plan-draft.js";

const board = byId("board");
const chipOf = (person) => byId(`person-${person}`);
const chips = (root = board) => [...root.querySelectorAll("[data-person]")];

/** The floors are one stop for the Tab key, which is this person's chip. */
let tabStop = chips()[0].dataset.person;
/** The chosen person and their room, when the list of rooms was last set. */
let listedFor = null;

/** Bring the controls into line with the parts that the server has sent. */
function update() {
  const state = standing();
  const isSolving = "solving" in state;
  // Unlike `disabled`, this lets a button keep the focus.
  byId("undo").ariaDisabled = isSolving || !("undoable" in state);
  byId("save").ariaDisabled = isSolving || !("unsaved" in state);
  byId("solve").ariaDisabled = byId("take").ariaDisabled = isSolving;
  byId("conflict")?.toggleAttribute("hidden", "feasible" in state);
  board.classList.toggle("solving", isSolving);
  board.classList.toggle("choosing", chosen() !== null);
  board.querySelector("[aria-current]")?.removeAttribute("aria-current");
  chipOf(chosen())?.setAttribute("aria-current", "true");
  setTabStop(tabStop);

  const { here } = byId("chosen").dataset;
  byId("move").hidden = here === undefined;
  if (listedFor !== `${chosen()} ${here}`) byId("to").value = here;
  listedFor = `${chosen()} ${here}`;
  byId("to").ariaLabel = `Room for ${byId("chosen").querySelector("h2")?.textContent}`;
}

function setTabStop(person) {
  chipOf(tabStop).tabIndex = -1;
  tabStop = person;
  chipOf(person).tabIndex = 0;
}

async function move(person, room, focusOptions) {
  if (!(await act("move", { person, room }))) return;
  chipOf(person).focus(focusOptions);
  uncover(byId(`room-${room}`));
}

/** On a phone the panel lies over the floors, and it grows with its report. */
function uncover(room) {
  const panel = byId("panel");
  const isOver = getComputedStyle(panel).position === "fixed";
  if (isOver && room.getBoundingClientRect().bottom > panel.getBoundingClientRect().top) {
    room.scrollIntoView({ block: "nearest" });
  }
}

/** A room that the pointer has chosen is in view, and the page must not shift under it. */
function drop(person, room) {
  return move(person, room, { preventScroll: true });
}

/** The latest change may fill the panel, so that is scrolled to the person. */
async function reveal(person) {
  await choose(person);
  const { parentElement: box, offsetTop } = byId("chosen");
  box.scrollTop = offsetTop;
}

function togglePin(person) {
  return act("pin", { person, pinned: !chipOf(person).querySelector(".pinned") });
}

async function letGo() {
  const person = chosen();
  const hadFocus = byId("panel").contains(document.activeElement);
  await choose(null);
  if (hadFocus) chipOf(person)?.focus();
}

/** The whole name wins, and else the first that has the text in it. */
async function find() {
  const field = byId("name");
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
  const names = [...byId("names").options].map(({ value }) => plain(value));
  const wanted = plain(field.value);
  const exact = names.indexOf(wanted);
  const person = exact >= 0 ? exact : names.findIndex((name) => name.includes(wanted));
  if (person < 0) {
    field.setCustomValidity("Nobody in this plan has that name.");
    return field.reportValidity();
  }
  field.value = "";
  await reveal(String(person));
  chipOf(person).scrollIntoView({ block: "center" });
  chipOf(person).focus();
}

/** Left and right go from person to person, and up and down from floor to floor. */
function neighbour(chip, key) {
  const all = chips();
  const firsts = [...board.querySelectorAll(".floor")].flatMap((floor) => chips(floor).slice(0, 1));
  const place = all.indexOf(chip);
  const floor = firsts.indexOf(chips(chip.closest(".floor"))[0]);
  return {
    ArrowLeft: all[place - 1] ?? chip,
    ArrowRight: all[place + 1] ?? chip,
    ArrowUp: firsts[floor - 1] ?? all[0],
    ArrowDown: firsts[floor + 1] ?? chip,
    Home: all[0],
    End: all.at(-1),
  }[key];
}

function onSubmit(id, handler) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    handler(event);
  });
}

allowDragging(board, drop);

board.addEventListener("click", async ({ target, detail }) => {
  const chip = target.closest("[data-person]");
  if (chip) {
    await reveal(chip.dataset.person);
    if (detail === 0) byId("to").focus(); // It was a key, and not a pointer.
  } else if (target.closest(".here")) {
    drop(chosen(), target.closest("[data-room]").dataset.room);
  }
});

board.addEventListener("focusin", ({ target }) => {
  if (target.dataset.person) setTabStop(target.dataset.person);
});

board.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!target.dataset.person || event.ctrlKey || event.metaKey || event.altKey) return;
  if (key.toLowerCase() === "p") return togglePin(target.dataset.person);
  const next = neighbour(target, key);
  if (next) event.preventDefault();
  next?.focus();
});

byId("editor").addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button || button.ariaDisabled === "true") return;
  if (["undo", "solve", "save"].includes(button.id)) act(button.id);
  else if (button.id === "pin") togglePin(chosen());
  else if (button.id === "take") byId("workbook").click();
  else if (button.id === "let-go") letGo();
});

addEventListener("keydown", (event) => {
  if (event.target.matches("input") && event.target.value) return; // The keys are the field's.
  const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && /^z$/i.test(event.key);
  if (isUndo) {
    event.preventDefault();
    act("undo");
  } else if (event.key === "Escape" && chosen() !== null) letGo();
});

onSubmit("find", find);
byId("name").addEventListener("input", ({ target, inputType }) => {
  target.setCustomValidity("");
  const isPicked = !inputType || inputType === "insertReplacementText";
  if (isPicked && [...target.list.options].some(({ value }) => value === target.value)) find();
});

onSubmit("move", () => move(chosen(), byId("to").value));
byId("to").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  byId("move").requestSubmit();
});

byId("workbook").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  if (file) await act("rooms", { file });
  target.value = ""; // The same file can then be chosen again, once it is corrected.
});

// A download saves the plan. Doing that first lets the page say so, or say why it failed.
let isSaved = false;
byId("download").addEventListener("submit", async (event) => {
  if (isSaved) return;
  event.preventDefault();
  const { target: form, submitter } = event;
  if (!(await act("save"))) return;
  form.elements.version.value = standing().version;
  isSaved = true;
  form.requestSubmit(submitter);
  isSaved = false;
});

addEventListener("draft", update);
addEventListener("focus", refresh);
addEventListener("pageshow", refresh); // The Back button may bring an old copy of the page.
update();
