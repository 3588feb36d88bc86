// The page of one run: the table of a long front opens at the point that is shown.

const row = document.querySelector(".front [aria-current]");
if (row) {
  const box = row.closest(".table-box");
  box.scrollTop = row.offsetTop - box.clientHeight / 2;
}
