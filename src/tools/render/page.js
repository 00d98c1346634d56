"use strict";

/** @param {string} id @returns {Node} */
function copyOf(id) {
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById(id));
  return template.content.cloneNode(true);
}

/**
 * @param {Element | null | undefined} step
 * @param {string} selector
 * @returns {HTMLElement | null | undefined}
 */
function part(step, selector) {
  return step?.querySelector(`:scope > ${selector}`);
}

/** @param {HTMLElement} judgement */
function select(judgement) {
  document.querySelector('[aria-pressed="true"]')?.setAttribute("aria-pressed", "false");
  judgement.setAttribute("aria-pressed", "true");
  const panel = /** @type {HTMLElement} */ (document.getElementById("panel"));
  panel.replaceChildren(copyOf(`${judgement.id}-panel`));
  for (const place of panel.querySelectorAll("[data-automaton]")) {
    place.append(copyOf(place.getAttribute("data-automaton") ?? ""));
  }
  panel.scrollTop = 0;
}

/**
 * @param {Element} step
 * @param {boolean} [unfold] Whether to show the premises; by default, the reverse of now.
 */
function fold(step, unfold) {
  const [button, premises] = [part(step, ".rule > .fold"), part(step, ".premises")];
  if (button && premises) {
    premises.hidden = !(unfold ?? premises.hidden);
    button.setAttribute("aria-expanded", String(!premises.hidden));
  }
}

/** @param {Element} step @param {string} key @returns {Element | null | undefined} */
function neighbour(step, key) {
  const row = [...(step.parentElement?.querySelectorAll(":scope > .step") ?? [])];
  switch (key) {
    case "ArrowUp":
      fold(step, true);
      return part(step, ".premises > .step");
    case "ArrowDown":
      return step.parentElement?.closest(".step");
    case "ArrowLeft":
      return row[row.indexOf(step) - 1];
    case "ArrowRight":
      return row[row.indexOf(step) + 1];
    default:
      return null;
  }
}

document.addEventListener("click", (event) => {
  const button = event.target instanceof Element ? event.target.closest("button") : null;
  const step = button?.closest(".step");
  if (button && step) {
    if (button.matches(".fold")) fold(step);
    else select(button);
  }
});

document.addEventListener("keydown", (event) => {
  const step = event.target instanceof Element ? event.target.closest(".step") : null;
  if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key.toLowerCase() === "f") fold(step);
  const next = part(neighbour(step, event.key), ".judgement");
  if (next) {
    event.preventDefault();
    next.focus();
    select(next);
  }
});

/** Opens on what needs attention: the first step that fails or is open. */
function openTrees() {
  for (const tree of document.querySelectorAll(".tree"))
    tree.scrollLeft = (tree.scrollWidth - tree.clientWidth) / 2;
  const first = part(
    document.querySelector(".step.failed") ?? document.querySelector(".step:not(.proved)"),
    ".judgement",
  );
  if (first) {
    select(first);
    first.scrollIntoView({ block: "nearest", inline: "center" });
  }
}

// The playground draws its trees later.
document.addEventListener("drawn", openTrees);
openTrees();
