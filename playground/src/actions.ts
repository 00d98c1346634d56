// Applies the language server's edits: formatting and code actions. A code action is offered in a
// menu at the cursor, or as a button beside a message.

import {
  startCompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { isolateHistory } from "@codemirror/commands";
import { LSPPlugin, serverCompletionSource } from "@codemirror/lsp-client";
import type { ChangeSet } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import type { CodeAction, TextEdit } from "vscode-languageserver-protocol";
import { hint } from "./hint";

export interface Action {
  title: string;
  /** Does nothing once the text has changed. */
  apply: () => void;
}

export async function actionsAt(view: EditorView, from: number, to: number): Promise<Action[]> {
  const plugin = LSPPlugin.get(view);
  if (!plugin) return [];
  const doc = view.state.doc;
  plugin.client.sync();
  const range = { start: plugin.toPosition(from), end: plugin.toPosition(to) };
  const parameters = { textDocument: { uri: plugin.uri }, range, context: { diagnostics: [] } };
  const found = await plugin.client
    .request<unknown, CodeAction[] | null>("textDocument/codeAction", parameters)
    .catch(() => null);
  return (found ?? []).map(({ title, edit }) => ({
    title,
    apply() {
      if (view.state.doc !== doc) return;
      const changes = changesOf(plugin, edit?.changes?.[plugin.uri] ?? []);
      const selection = { anchor: nextPlace(changes) ?? from };
      view.dispatch({
        changes,
        selection,
        scrollIntoView: true,
        annotations: isolateHistory.of("full"),
      });
      view.focus();
    },
  }));
}

function changesOf(plugin: LSPPlugin, edits: TextEdit[]): ChangeSet {
  return plugin.view.state.changes(
    edits.map(({ range, newText }) => ({
      from: plugin.fromPosition(range.start),
      to: plugin.fromPosition(range.end),
      insert: newText,
    })),
  );
}

/** Where the cursor goes after an edit: to the first new hole, or else after the last change. */
function nextPlace(changes: ChangeSet): number | undefined {
  let hole: number | undefined;
  let last: number | undefined;
  changes.iterChanges((_from, _to, start, end, inserted) => {
    const found = inserted.toString().indexOf("by ?");
    if (found >= 0) hole ??= start + found + "by ".length;
    last = end;
  });
  return hole ?? last;
}

export function format(view: EditorView): boolean {
  const plugin = LSPPlugin.get(view);
  if (!plugin) return false;
  const doc = view.state.doc;
  plugin.client.sync();
  const parameters = {
    textDocument: { uri: plugin.uri },
    options: { tabSize: 2, insertSpaces: true },
  };
  const request = plugin.client.request<unknown, TextEdit[] | null>(
    "textDocument/formatting",
    parameters,
  );
  void request
    .catch(() => null)
    .then((edits) => {
      if (view.state.doc !== doc) return;
      view.focus();
      if (!edits) hint(view, "The file has errors. Mend them first.");
      else if (edits.length === 0) hint(view, "The file is formatted already.");
      else
        view.dispatch({
          changes: changesOf(plugin, edits),
          annotations: isolateHistory.of("full"),
        });
    });
  return true;
}

/** The menu of actions reuses the completion list, which shows these when it next opens. */
let menu: Action[] = [];

export function completions(context: CompletionContext): ReturnType<typeof serverCompletionSource> {
  if (menu.length === 0) return serverCompletionSource(context);
  const options = menu
    .splice(0)
    .map((action) => ({ label: action.title, apply: () => action.apply() }));
  return { from: context.pos, options, filter: false } satisfies CompletionResult;
}

export function showActions(view: EditorView): boolean {
  const { from, to } = view.state.selection.main;
  view.focus();
  void actionsAt(view, from, to).then((actions) => {
    menu = actions;
    if (actions.length > 0) startCompletion(view);
    else hint(view, "No action here. Put the cursor on a ? or on a marked step.");
  });
  return true;
}
