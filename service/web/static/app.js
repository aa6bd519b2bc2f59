document.addEventListener("click", ({ target }) => {
  if (target.dataset.does === "print") print();
  if (target.dataset.does === "back") history.back();
});

// A standard size fills in both diameters, and clears a weight that would contradict them.
document.addEventListener("change", ({ target }) => {
  const size = target.dataset.sizes && target.selectedOptions[0].dataset;
  if (!size?.id) return;
  for (const [name, value] of [["tubing_id", size.id], ["tubing_od", size.od], ["tubing_weight", ""]]) {
    target.form.elements[`${target.dataset.sizes}.${name}`].value = value;
  }
});

// On a phone the row of pages scrolls.
const current = document.querySelector(".pages [aria-current]");
if (current) current.parentNode.scrollLeft = current.offsetLeft - innerWidth / 2;
