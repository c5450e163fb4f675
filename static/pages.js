// The few behaviours that pages ask for by data attributes. The content policy allows no inline script.

document.addEventListener("submit", (event) => {
  const ticked = event.target.querySelector("input[data-confirm]:checked");
  const question = event.submitter?.dataset.confirm ?? (ticked ?? event.target).dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

function countTicks() {
  for (const output of document.querySelectorAll("output[data-count]")) {
    const all = output.form.querySelector("[name=all]:checked");
    output.value = all?.value ?? document.querySelectorAll(`[name=${output.dataset.count}]:checked`).length;
  }
}

// Going back restores the ticks.
addEventListener("pageshow", () => setTimeout(countTicks));

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) print();
  target.closest("[data-select]")?.select();
  if (target.dataset.all) {
    for (const box of document.getElementsByName(target.dataset.all)) box.checked = target.checked;
  }
  countTicks();
  const toggle = target.closest(".menu-toggle");
  toggle?.setAttribute("aria-expanded", toggle.getAttribute("aria-expanded") !== "true");
});

// A suggested address fills in its form, and stays in sight as what was matched.
document.addEventListener("click", ({ target }) => {
  const choice = target.closest("[data-fill]");
  if (!choice) return;
  for (const [name, value] of Object.entries(JSON.parse(choice.dataset.fill))) choice.form.elements[name].value = value;
  choice.setAttribute("aria-pressed", true);
  choice.parentElement.replaceChildren(choice);
  choice.focus();
});

// "/" leads to the search box, except on the desk, where it leads to the desk's own.
document.addEventListener("keydown", (event) => {
  const isTyping = event.target.closest("input, select, textarea") || event.ctrlKey || event.metaKey;
  const box = document.querySelector(".shell:not(.desk) .find input");
  if (event.key !== "/" || isTyping || !box) return;
  event.preventDefault();
  document.querySelector(".menu-toggle").setAttribute("aria-expanded", true);
  box.select();
});
