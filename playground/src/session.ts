// The open file: keeps it stored, has it checked after each edit, and shows the answers.

import { shipped } from "content";
import { Cancelled, type Checker } from "./checker";
import { setDerivations } from "./derivation";
import type { Opener } from "./dialogs";
import { byId, notify, reasonOf } from "./dom";
import { Editor } from "./editor";
import {
  allFiles,
  fileFor,
  nameOf,
  newFile,
  onChangeInAnotherTab,
  remember,
  store,
  type File,
} from "./files";
import type { Checked, Input, Run } from "./protocol";
import { showFailure, showPoints, showResults, summary } from "./results";
import { setPrograms } from "./run";
import { Snapshot } from "./snapshot";
import { setWidened, showTab } from "./tabs";

/** A check starts after this pause in the typing. */
const PAUSE_MS = 200;

export class Session implements Opener {
  readonly editor = new Editor((text) => this.edited(text));
  private file = newFile("untitled.hoare", "");
  private timer?: number;
  /** Goes up at each edit, so that an answer about an older text can be dropped. */
  private revision = 0;

  constructor(private readonly checker: Checker) {
    onChangeInAnotherTab((file) => {
      if (file.id === this.file.id) this.show(file);
    });
  }

  current(): File {
    return this.file;
  }

  open(file: File): void {
    this.show(file);
    setWidened(false);
    showTab("results");
    // On a phone, focus would bring up the keyboard.
    if (matchMedia("(pointer: fine)").matches) this.editor.view.focus();
  }

  openText(path: string, text: string): void {
    const file = fileFor(path, text);
    this.open(file);
    if (file.text !== file.original) {
      const accept = () => this.open(newFile(path, text));
      notify(`This is your earlier work on ${nameOf(path)}.`, {
        label: "Open a fresh copy",
        accept,
      });
    }
  }

  rename(name: string): void {
    const folder = this.file.path.slice(0, -nameOf(this.file.path).length);
    const file = {
      ...this.file,
      path: folder + (nameOf(name.trim()) || "untitled.hoare"),
      edited: Date.now(),
    };
    store(file);
    this.show(file);
  }

  async run(program: string, values: string[], seed: number): Promise<Run | { error: string }> {
    try {
      return await this.checker.ask("run", { input: this.input(), program, values, seed });
    } catch (error) {
      return {
        error:
          error instanceof Cancelled
            ? "The run was stopped, since the text has changed."
            : reasonOf(error),
      };
    }
  }

  private show(file: File): void {
    this.file = file;
    remember(file);
    byId<HTMLInputElement>("name").value = nameOf(file.path);
    document.title = `${nameOf(file.path)} · hoarex playground`;
    this.editor.provide(this.input());
    this.editor.open(file);
    byId("claims").replaceChildren();
    showPoints([]);
    setPrograms([]);
    setDerivations();
    this.checkAfter(0);
  }

  private edited(text: string): void {
    this.file = { ...this.file, text, edited: Date.now() };
    store(this.file);
    this.checkAfter(PAUSE_MS);
  }

  private input(): Input {
    // Of two files with one path, the one that was edited last counts.
    const files = [...shipped, ...allFiles().reverse()];
    return {
      path: this.file.path,
      text: this.file.text,
      others: Object.fromEntries(files.map(({ path, text }) => [path, text])),
    };
  }

  private checkAfter(delay: number): void {
    this.revision += 1;
    this.setStatus("Checking…", false);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.check(), delay);
  }

  private setStatus(text: string, isSettled: boolean): void {
    byId("status").textContent = text;
    byId("side").ariaBusy = String(!isSettled);
  }

  /** Checks the text. A quick preview comes first, so a hard condition delays no other result. */
  private async check(): Promise<void> {
    const revision = this.revision;
    const input = this.input();
    this.checker.cancel();
    const current = async <Answer>(job: Promise<Answer>): Promise<Answer> => {
      const answer = await job;
      if (revision !== this.revision) throw new Cancelled();
      return answer;
    };
    try {
      let checked = await current(this.checker.ask("check", { input, isPreview: true }));
      if (!checked.isFinal) {
        await current(this.present(checked, input));
        checked = await current(this.checker.ask("check", { input, isPreview: false }));
      }
      await current(this.present(checked, input));
      showPoints(await current(this.checker.ask("grade", { input, sheet: this.file.original })));
      this.setStatus(summary(checked), true);
    } catch (error) {
      if (error instanceof Cancelled || revision !== this.revision) return;
      showFailure(reasonOf(error));
      showPoints([]);
      this.setStatus("Not checked", true);
    }
  }

  private async present(checked: Checked, input: Input): Promise<void> {
    await this.editor.publish(checked.report, !checked.isFinal);
    if (input.text !== this.file.text) return;
    const snapshot = new Snapshot(input.text);
    showResults({ editor: this.editor, snapshot, checked });
    setDerivations({
      claims: checked.claims,
      snapshot,
      draw: (claim) => this.checker.ask("draw", { input, claim }),
    });
    setPrograms(checked.programs);
  }
}
