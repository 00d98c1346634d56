// Runs a program from values that the user sets.

import { button, byId, element, present, prose, setOptions } from "./dom";
import type { Editor } from "./editor";
import type { Program, Run } from "./protocol";
import { focusTab } from "./tabs";

type Runner = (program: string, values: string[], seed: number) => Promise<Run | { error: string }>;

const SHOWN_STEPS = 300;
const PLACEHOLDERS: Record<string, string> = { int: "0", bool: "false", array: "[3, 1, 2]" };
const OUTCOMES: Record<string, string> = {
  stopped: "The run ended.",
  aborted: "The run aborted",
  blocked: "The run is blocked",
  out_of_steps: "The run was cut off",
};

const choice = byId<HTMLSelectElement>("program");
const form = byId<HTMLFormElement>("run-form");
let programs: Program[] = [];
/** What the user typed, by variable. */
let values = new Map<string, string>();

function variables(): Program["variables"] {
  return programs.find((program) => program.name === choice.value)?.variables ?? [];
}

function showFields(): void {
  const fields = variables().map(({ name, type }) => {
    const field = element("input", {
      value: values.get(name) ?? "",
      placeholder: PLACEHOLDERS[type],
      spellcheck: false,
    });
    field.oninput = () => values.set(name, field.value);
    return element("label", {}, element("code", {}, name), field);
  });
  byId("values").replaceChildren(...fields);
}

export function setPrograms(found: Program[]): void {
  form.hidden = found.length === 0;
  byId("run-output").replaceChildren(
    form.hidden ? element("p", { className: "faint" }, "There is no program to run yet.") : "",
  );
  if (JSON.stringify(found) === JSON.stringify(programs)) return;
  programs = found;
  setOptions(
    choice,
    programs.map((program) => program.name),
  );
  showFields();
}

export function runFrom(program: string, start: Record<string, string>): void {
  choice.value = program;
  values = new Map(Object.entries(start));
  showFields();
  focusTab("run");
  form.requestSubmit();
}

function showRun(editor: Editor, { outcome, reason, state, trace, steps }: Run): void {
  const row = ({ file, line, command, effect }: Run["steps"][number]) =>
    element(
      "tr",
      {},
      element(
        "td",
        {},
        file ? `${file}:${line}` : button(String(line), () => editor.selectLine(line), "link"),
      ),
      element("td", {}, command),
      element("td", {}, effect),
    );
  const headings = ["Line", "Step", "Effect"].map((title) =>
    element("th", { scope: "col" }, title),
  );
  const finalState = Object.entries(state).map(([name, value]) => `${name} = ${value}`);
  byId("run-output").replaceChildren(
    ...present([
      element(
        "div",
        { className: `card ${outcome === "stopped" ? "proved" : "rejected"}` },
        element("h3", {}, OUTCOMES[outcome] ?? outcome, ...prose(reason ? ` at ${reason}` : "")),
        finalState.length > 0 &&
          element("p", {}, "State: ", element("code", {}, finalState.join(", "))),
        trace.length > 0 && element("p", {}, "Trace: ", element("code", {}, trace.join(" "))),
      ),
      element(
        "table",
        { className: "steps" },
        element("tr", {}, ...headings),
        ...steps.slice(0, SHOWN_STEPS).map(row),
      ),
      steps.length > SHOWN_STEPS &&
        element("p", { className: "faint" }, `And ${steps.length - SHOWN_STEPS} more steps.`),
    ]),
  );
}

export function setUpRuns(editor: Editor, runner: Runner): void {
  let seed = 0;
  const run = async (): Promise<void> => {
    const given = variables().filter(({ name }) => values.get(name)?.trim());
    byId("run-output").replaceChildren(element("p", { className: "faint" }, "Running…"));
    const answer = await runner(
      choice.value,
      given.map(({ name }) => `${name}=${values.get(name)}`),
      seed,
    );
    if ("error" in answer)
      byId("run-output").replaceChildren(
        element("div", { className: "card rejected" }, ...prose(answer.error)),
      );
    else showRun(editor, answer);
  };
  choice.onchange = showFields;
  form.onsubmit = (event) => {
    event.preventDefault();
    void run();
  };
  byId("run-again").onclick = () => {
    seed += 1;
    void run();
  };
  setPrograms([]);
}
