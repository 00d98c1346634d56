// The lists of examples, exercise sheets and the user's files, and the link to share.

import { shipped } from "content";
import { button, byId, closeDialog, element, prose, showDialog, type Child } from "./dom";
import { allFiles, nameOf, newFile, remove, type File } from "./files";
import { linkTo } from "./link";

export interface Opener {
  open(file: File): void;
  /** Opens the text, or the edited copy if the user has worked on this text before. */
  openText(path: string, text: string): void;
  current(): File;
}

const TITLES: Record<string, string> = {
  "examples/textbook": "Textbook programs",
  "examples/rules": "One rule at a time",
  "examples/total": "Total correctness",
  "examples/protocols": "Protocols",
  "examples/paper": "From the paper on regular traces",
  mistakes: "Common mistakes",
  exercises: "Sheets",
  "exercises/solutions": "Solutions",
};

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/"));
}

function entry(name: string, detail: Child[], choose: () => void): HTMLElement {
  const chosen = button(element("strong", {}, name), () => {
    closeDialog();
    choose();
  });
  chosen.append(element("small", {}, ...detail));
  return element("li", {}, chosen);
}

function showShipped(title: string, isWanted: (path: string) => boolean, opener: Opener): void {
  const wanted = shipped.filter((file) => isWanted(file.path));
  const folders = new Set([...Object.keys(TITLES), ...wanted.map((file) => folderOf(file.path))]);
  const sections: Child[] = [];
  for (const folder of folders) {
    const entries = wanted
      .filter((file) => folderOf(file.path) === folder)
      .map(({ path, summary, text }) => {
        const name = nameOf(path).replace(".hoare", "").replaceAll("_", " ");
        return Object.assign(
          entry(name, prose(summary), () => opener.openText(path, text)),
          { title: path },
        );
      });
    if (entries.length === 0) continue;
    sections.push(
      element("h3", {}, TITLES[folder] ?? nameOf(folder)),
      element("ul", { className: "cards" }, ...entries),
    );
  }
  showDialog(title, ...sections);
}

export function showExamples(opener: Opener): void {
  showShipped("Examples", (path) => !path.startsWith("exercises/"), opener);
}

export function showExercises(opener: Opener): void {
  showShipped("Exercises", (path) => path.startsWith("exercises/"), opener);
}

function fileRow(file: File, opener: Opener): HTMLElement {
  const row = entry(nameOf(file.path), [new Date(file.edited).toLocaleString()], () =>
    opener.open(file),
  );
  const deleteFile = (): void => {
    if (!confirm(`Delete ${nameOf(file.path)} from this browser? This cannot be undone.`)) return;
    remove(file);
    if (opener.current().id === file.id)
      opener.open(allFiles()[0] ?? newFile("untitled.hoare", ""));
    showFiles(opener);
  };
  row.append(
    element("button", { ariaLabel: `Delete ${nameOf(file.path)}`, onclick: deleteFile }, "Delete"),
  );
  return row;
}

export function showFiles(opener: Opener): void {
  const closing = (action: () => void) => (): void => {
    closeDialog();
    action();
  };
  const { path, original, text } = opener.current();
  const files = allFiles();
  showDialog(
    "My files",
    element(
      "p",
      { className: "buttons" },
      button(
        "New file",
        closing(() => opener.open(newFile("untitled.hoare", ""))),
        "primary",
      ),
      button(
        "Open from this computer…",
        closing(() => byId("upload").click()),
      ),
      original !== "" &&
        original !== text &&
        button(
          "Start this one afresh",
          closing(() => opener.open(newFile(path, original))),
        ),
    ),
    element(
      "p",
      { className: "faint" },
      "Whatever you edit is kept here, in this browser only. Use Save for a copy to hand in.",
    ),
    element("ul", { className: "rows" }, ...files.map((file) => fileRow(file, opener))),
  );
}

export async function showLink(file: File): Promise<void> {
  const value = await linkTo(nameOf(file.path), file.text);
  const field = element("input", {
    value,
    readOnly: true,
    ariaLabel: "The link",
    onfocus: () => field.select(),
  });
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(value);
      copyButton.textContent = "Copied";
    } catch {
      field.focus();
      copyButton.textContent = "Press Ctrl+C";
    }
  };
  const copyButton = button("Copy", () => void copy(), "primary");
  showDialog(
    "Share",
    element("p", {}, "The link itself holds the file as it is now. Nothing is uploaded."),
    element("p", { className: "buttons" }, field, copyButton),
    element(
      "p",
      { className: "faint" },
      ...prose("A file with `?` in it opens as an exercise sheet, and shows the points so far."),
    ),
  );
}
