// The Derivation tab, which shows the tree of one claim as `hoarex render` draws it. The imported
// page.js folds the steps and fills the panel.

import "../../src/tools/render/page.js";
import { Cancelled } from "./checker";
import { byId, element, markup, reasonOf, setOptions } from "./dom";
import type { Editor } from "./editor";
import type { Claim } from "./protocol";
import type { Snapshot } from "./snapshot";
import { focusTab } from "./tabs";

/** The claims of one check. */
interface Drawable {
  claims: Claim[];
  snapshot: Snapshot;
  /** Gives the HTML for the claim with this index. */
  draw(claim: number): Promise<string>;
}

const SMALLEST_ZOOM = 0.75;
const MARGIN_PIXELS = 16;

const choice = byId<HTMLSelectElement>("drawn");
let drawable: Drawable | undefined;

function titleOf(claim: Claim): string {
  return `${claim.kind} ${claim.name}`;
}

function show(tree: Node | string, help: string): void {
  byId("tree").replaceChildren(tree);
  byId("panel").replaceChildren(element("p", { className: "faint" }, help));
  fit();
  document.dispatchEvent(new Event("drawn"));
}

/** Shrinks a tree that is too wide, as long as it stays legible. */
function fit(): void {
  for (const root of byId("tree").querySelectorAll<HTMLElement>(".tree > .step")) {
    root.style.zoom = "1";
    const share = ((root.parentElement?.clientWidth ?? 0) - MARGIN_PIXELS) / root.scrollWidth;
    root.style.zoom = String(Math.max(SMALLEST_ZOOM, Math.min(1, share)));
  }
}

async function draw(): Promise<void> {
  if (byId("derivation").hidden) return;
  const [wanted, title] = [drawable, choice.value];
  const index = wanted?.claims.findIndex((claim) => titleOf(claim) === title) ?? -1;
  if (!wanted || index < 0) return show("", "There is no derivation to draw yet.");
  const isStillWanted = () => wanted === drawable && title === choice.value;
  try {
    const html = await wanted.draw(index);
    const help =
      "Select a step to go to it, and to see its rule and its side conditions. " +
      "Arrow keys move through the tree.";
    if (isStillWanted()) show(markup(html), help);
  } catch (error) {
    if (isStillWanted() && !(error instanceof Cancelled)) show("", reasonOf(error));
  }
}

export function setDerivations(latest?: Drawable): void {
  drawable = latest;
  setOptions(choice, (latest?.claims ?? []).filter((claim) => claim.hasDerivation).map(titleOf));
  void draw();
}

export function showDerivation(claim: Claim): void {
  choice.value = titleOf(claim);
  focusTab("derivation");
}

export function setUpDerivations(editor: Editor): void {
  new ResizeObserver(fit).observe(byId("derivation"));
  choice.onchange = () => void draw();
  byId("derivation").addEventListener("shown", () => void draw());
  const goToStep = ({ target }: Event): void => {
    const step = target instanceof Element ? target.closest<HTMLElement>("[data-from]") : null;
    if (step && drawable)
      editor.select(
        ...drawable.snapshot.range([Number(step.dataset.from), Number(step.dataset.to)]),
      );
  };
  byId("tree").addEventListener("click", goToStep);
  byId("tree").addEventListener("focusin", goToStep);
}
