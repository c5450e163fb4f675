// The few behaviours that pages ask for by data attributes. The content policy allows no inline script.

document.addEventListener("submit", (event) => {
  const ticked = event.target.querySelector("input[data-confirm]:checked");
  const question = event.submitter?.dataset.confirm ?? (ticked ?? event.target).dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) print();
  target.closest("[data-select]")?.select();
  if (target.dataset.all) {
    for (const box of document.getElementsByName(target.dataset.all)) box.checked = target.checked;
  }
  const toggle = target.closest(".menu-toggle");
  toggle?.setAttribute("aria-expanded", toggle.getAttribute("aria-expanded") !== "true");
});
