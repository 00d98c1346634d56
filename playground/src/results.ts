// Each claim's status with its messages, and the points of a sheet.

import { actionsAt } from "./actions";
import { showDerivation } from "./derivation";
import { button, byId, element, markup, present, prose, type Child } from "./dom";
import type { Editor } from "./editor";
import type { Checked, Claim, Mark, Message, Span, Status } from "./protocol";
import { runFrom } from "./run";
import type { Snapshot } from "./snapshot";
import { setWidened } from "./tabs";

const SIGNS: Record<Status, string> = { proved: "✓", open: "?", unknown: "~", rejected: "✗" };
const TONES: Record<string, Status> = { open: "open", unknown: "unknown", vacuous: "unknown" };
const SHOWN_MESSAGES = 50;
const SHOWN_ACTIONS = 4;
/** How much of a line is shown on each side of a mark. */
const CONTEXT = 60;

interface View {
  editor: Editor;
  snapshot: Snapshot;
  checked: Checked;
}

function goTo({ editor, snapshot }: View, span: Span): void {
  setWidened(false);
  editor.select(...snapshot.range(span));
  editor.view.focus();
}

function excerpt(view: View, span: Span, label: string): HTMLElement {
  const { line, before, marked, after } = view.snapshot.excerpt(span);
  const start =
    before.trimStart().length > CONTEXT
      ? before.slice(-CONTEXT).replace(/^\S*\s+|^/, "… ")
      : before.trimStart();
  const end = after.length > CONTEXT ? after.slice(0, CONTEXT).replace(/\s+\S*$|$/, " …") : after;
  return element(
    "button",
    { className: "excerpt", title: "Go to this place", onclick: () => goTo(view, span) },
    element("span", { className: "line" }, String(line)),
    element("code", {}, start, element("mark", {}, marked.slice(0, 10 * CONTEXT) || " "), end),
    label && element("span", { className: "label" }, ...prose(label)),
  );
}

/** Long notes wrap, unless they have a line of carets, which must stay under the line above. */
function notesOf(notes: string[]): HTMLElement {
  if (notes.some((note) => /^\s+\^/m.test(note))) return element("pre", {}, notes.join("\n"));
  return element("pre", {}, ...notes.map((note) => element("div", { className: "note" }, note)));
}

function offers(view: View, message: Message, claim?: Claim): HTMLElement {
  const row = element("p", { className: "buttons" });
  const { start } = message;
  if (start && claim && view.checked.programs.some((program) => program.name === claim.name)) {
    row.append(button("Run from these values", () => runFrom(claim.name, start)));
  }
  const [from, to] = view.snapshot.range(message.labels[0].span);
  void actionsAt(view.editor.view, from, to).then((found) => {
    // The rules for a hole on the same line belong to that hole's message.
    const relevant = found.filter(
      (action) => message.code === "open" || !action.title.startsWith("Apply "),
    );
    // Prefer the message's own fixes to the general action, since they have been checked.
    const fixes = relevant.filter((action) => action.title !== "Insert the missing Conseq");
    const actions = fixes.length > 0 ? fixes : relevant;
    row.prepend(
      ...actions
        .slice(0, SHOWN_ACTIONS)
        .map((action) =>
          button(element("span", {}, ...prose(action.title)), action.apply, "action"),
        ),
    );
  });
  return row;
}

function card(view: View, message: Message, claim?: Claim): HTMLElement {
  const { code, headline, labels, notes, automaton, help } = message;
  const excerpts = labels.map((label) => excerpt(view, label.span, label.text));
  if (!view.checked.isFinal && code === "unknown") {
    return element(
      "div",
      { className: "card unknown" },
      element("h3", {}, "Not decided yet. The solver is still at work."),
      ...excerpts,
    );
  }
  return element(
    "div",
    { className: `card ${TONES[code] ?? "rejected"}` },
    element("h3", {}, ...prose(headline), " ", element("span", { className: "code" }, code)),
    ...excerpts,
    notes.length > 0 && notesOf(notes),
    automaton && markup(automaton),
    help && element("p", { className: "help" }, element("strong", {}, "Help: "), ...prose(help)),
    offers(view, message, claim),
  );
}

function heading(view: View, claim: Claim): Child[] {
  const status = !view.checked.isFinal && claim.status === "unknown" ? "checking…" : claim.status;
  return [
    element(
      "h2",
      {},
      element("span", { className: "sign", ariaHidden: "true" }, SIGNS[claim.status]),
      element("span", { className: "faint" }, claim.kind),
      button(claim.name, () => goTo(view, claim.span), "name"),
      element("span", { className: "status" }, status),
      claim.hasDerivation && button("Derivation", () => showDerivation(claim), "link"),
    ),
    claim.becauseOf.length > 0 &&
      element("p", { className: "faint" }, `Because it rests on ${claim.becauseOf.join(", ")}.`),
    claim.axioms.length > 0 &&
      element("p", { className: "faint" }, `Assuming the axioms ${claim.axioms.join(", ")}.`),
  ];
}

export function showResults(view: View): void {
  const { claims, messages } = view.checked;
  const ownerOf = ({ span: [start] }: Message) =>
    claims.find(({ declaration: [from, to] }) => from <= start && start < to);
  const shown = messages.slice(0, SHOWN_MESSAGES);
  const cardsOf = (claim?: Claim) =>
    shown
      .filter((message) => ownerOf(message) === claim)
      .map((message) => card(view, message, claim));
  const empty =
    "Nothing to prove yet. Try `theorem first: { true } skip { true } by ?`, or open an example.";
  byId("claims").replaceChildren(
    ...present([
      ...cardsOf(undefined),
      ...claims.map((claim) =>
        element(
          "section",
          { className: `claim ${claim.status}` },
          ...heading(view, claim),
          ...cardsOf(claim),
        ),
      ),
      messages.length > shown.length &&
        element(
          "p",
          { className: "faint" },
          `And ${messages.length - shown.length} more messages.`,
        ),
      claims.length + messages.length === 0 &&
        element("p", { className: "faint" }, ...prose(empty)),
    ]),
  );
}

export function showFailure(text: string): void {
  byId("claims").replaceChildren(
    element("div", { className: "card rejected" }, element("h3", {}, text)),
  );
}

/** As in "2 proved, 1 open". */
export function summary({ claims, messages }: Checked): string {
  const parts: string[] = [];
  for (const status of Object.keys(SIGNS)) {
    const count = claims.filter((claim) => claim.status === status).length;
    if (count > 0) parts.push(`${count} ${status}`);
  }
  const slips = messages.filter((message) => message.isIllFormed).length;
  if (slips > 0) parts.push(slips === 1 ? "1 error" : `${slips} errors`);
  return parts.join(", ") || "Nothing to prove";
}

export function showPoints(marks: Mark[]): void {
  const sum = (numbers: number[]) => Number(numbers.reduce((a, b) => a + b, 0).toFixed(4));
  const score = sum(marks.map((mark) => mark.score));
  const points = sum(marks.map((mark) => mark.points));
  const row = (mark: Mark) =>
    element(
      "tr",
      { className: mark.fault === null ? "proved" : "" },
      element("th", { scope: "row" }, mark.title),
      element("td", {}, `${mark.score} / ${mark.points}`),
      element("td", {}, ...prose(mark.fault ?? "✓")),
    );
  byId("points").hidden = marks.length === 0;
  byId("points").replaceChildren(
    element("h2", {}, `${score} of ${points} ${points === 1 ? "point" : "points"}`),
    element("meter", { max: points, value: score, ariaLabel: "Points so far" }),
    element("table", {}, ...marks.map(row)),
  );
}
