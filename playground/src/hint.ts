// A tooltip at the cursor, for keyboard users. It closes when the cursor moves or the text changes.

import { LSPPlugin } from "@codemirror/lsp-client";
import { StateEffect, StateField } from "@codemirror/state";
import { EditorView, showTooltip, type Tooltip } from "@codemirror/view";
import type { MarkupContent } from "vscode-languageserver-protocol";
import { element } from "./dom";

const setHint = StateEffect.define<Tooltip>();

export const hints = StateField.define<Tooltip | null>({
  create: () => null,
  update(old, transaction) {
    const kept = transaction.docChanged || transaction.selection ? null : old;
    return transaction.effects.find((effect) => effect.is(setHint))?.value ?? kept;
  },
  provide: (field) => showTooltip.from(field),
});

export function hint(view: EditorView, text: string): void {
  const create = () => ({ dom: element("pre", { className: "hint" }, text) });
  view.dispatch({
    effects: [
      setHint.of({ pos: view.state.selection.main.head, create }),
      EditorView.announce.of(text),
    ],
  });
}

/** The hover text for this offset. */
export async function explanationAt(view: EditorView, offset: number): Promise<string | undefined> {
  const plugin = LSPPlugin.get(view);
  if (!plugin) return undefined;
  plugin.client.sync();
  const parameters = { textDocument: { uri: plugin.uri }, position: plugin.toPosition(offset) };
  const request = plugin.client.request<unknown, { contents: MarkupContent } | null>(
    "textDocument/hover",
    parameters,
  );
  return (await request.catch(() => null))?.contents.value;
}

export function explain(view: EditorView): boolean {
  void explanationAt(view, view.state.selection.main.head).then((text) => {
    hint(view, text ?? "Nothing to explain here. Try a rule, a name or a ?.");
  });
  return true;
}
