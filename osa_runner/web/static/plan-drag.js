// Dragging a person's chip to a room with a mouse or a pen. A finger scrolls the page, and taps.

/** In pixels. A press that moves less than this is a click. */
const LEAST_DRAG = 5;
/** The page scrolls while the pointer is within so many pixels of the window's edge. */
const EDGE = 70;
/** In pixels a frame, at the very edge. */
const FASTEST_SCROLL = 28;

/** Call `onDrop(person, room)` whenever a chip under `board` is dropped in another room. */
export function allowDragging(board, onDrop) {
  board.addEventListener("pointerdown", (press) => {
    const chip = press.target.closest("[data-person]");
    if (chip && press.button === 0 && press.pointerType !== "touch") follow(chip, press, onDrop);
  });
}

function follow(chip, press, onDrop) {
  const listening = new AbortController();
  const on = (type, handler) => addEventListener(type, handler, { signal: listening.signal });
  const home = chip.closest("[data-room]").id;
  let pointer = press;
  let ghost = null;
  let target = null;

  function lift() {
    ghost = chip.cloneNode(true);
    ghost.removeAttribute("id");
    ghost.classList.add("ghost");
    ghost.ariaHidden = "true";
    document.body.append(ghost);
    document.body.classList.add("dragging");
    chip.classList.add("lifted");
    requestAnimationFrame(frame);
  }

  function aim() {
    const room = document.elementFromPoint(pointer.x, pointer.y)?.closest("[data-room]");
    target?.classList.remove("target");
    target = room && room.id !== home ? room : null;
    target?.classList.add("target");
  }

  // The page must scroll on while the pointer rests at the edge, when no events come.
  function frame() {
    if (listening.signal.aborted) return;
    ghost.style.translate = `calc(${pointer.x}px - 50%) calc(${pointer.y}px - 50%)`;
    const depth = (distance) => Math.min(Math.max(1 - distance / EDGE, 0), 1);
    scrollBy(0, FASTEST_SCROLL * (depth(innerHeight - pointer.y) - depth(pointer.y)));
    aim();
    requestAnimationFrame(frame);
  }

  function end() {
    listening.abort();
    ghost?.remove();
    target?.classList.remove("target");
    chip.classList.remove("lifted");
    document.body.classList.remove("dragging");
  }

  on("pointermove", (event) => {
    pointer = event;
    if (!ghost && Math.hypot(event.x - press.x, event.y - press.y) >= LEAST_DRAG) lift();
  });
  on("pointerup", (event) => {
    pointer = event;
    if (ghost) aim();
    end();
    if (target) onDrop(chip.dataset.person, target.dataset.room);
  });
  on("pointercancel", end);
  on("keydown", ({ key }) => key === "Escape" && end());
}
