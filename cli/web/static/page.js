// Comforts only: every page works without this.

const each = (selector, action) => document.querySelectorAll(selector).forEach(action);

each("[data-scripted], [data-prints]", (element) => (element.hidden = false));
each("[data-prints]", (button) => button.addEventListener("click", () => print()));

// What was typed into the letter itself would be lost when the form above it is sent.
each("body:has(.sender) .blank", (blank) => {
  blank.removeAttribute("contenteditable");
  blank.removeAttribute("role");
});

if (location.hash === "#print") {
  history.replaceState(null, "", location.pathname + location.search);
  addEventListener("load", () => print());
}

addEventListener("submit", () => document.body.classList.add("busy"));
addEventListener("pageshow", () => document.body.classList.remove("busy"));

// A file dropped beside the box would make the browser leave the page to show it.
addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  each("#files", (input) => {
    input.files = event.dataTransfer.files;
    send(input);
  });
});

each("#files", (input) => {
  input.classList.add("tucked");
  input.nextElementSibling.hidden = false;
  input.form.querySelector("button").hidden = true;
  input.addEventListener("change", () => send(input));
});

function send(input) {
  const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
  const isTooLarge = bytes > Number(input.dataset.mostBytes);
  document.getElementById("too-large").hidden = !isTooLarge;
  if (input.files.length && !isTooLarge) input.form.requestSubmit();
}
