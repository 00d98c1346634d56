// Colours text by the language server's semantic tokens.

import { LSPPlugin, type LSPClient } from "@codemirror/lsp-client";
import { StateEffect, StateField, Text } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  ViewPlugin,
  type DecorationSet,
  type ViewUpdate,
} from "@codemirror/view";
import type { SemanticTokens } from "vscode-languageserver-protocol";
import { element } from "./dom";

interface Token {
  from: number;
  to: number;
  className: string;
}

async function tokensOf(client: LSPClient, uri: string, doc: Text): Promise<Token[]> {
  const answer: SemanticTokens | null = await client.request("textDocument/semanticTokens/full", {
    textDocument: { uri },
  });
  const kinds = client.serverCapabilities?.semanticTokensProvider?.legend.tokenTypes ?? [];
  const data = answer?.data ?? [];
  const tokens: Token[] = [];
  let [line, column] = [1, 0];
  for (let at = 0; at < data.length; at += 5) {
    const [linesOn, columnsOn, length, kind] = data.slice(at, at + 4);
    line += linesOn;
    column = linesOn === 0 ? column + columnsOn : columnsOn;
    const from = doc.line(line).from + column;
    tokens.push({ from, to: from + length, className: `token-${kinds[kind]}` });
  }
  return tokens;
}

const setColours = StateEffect.define<DecorationSet>();

const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) =>
    effects.find((effect) => effect.is(setColours))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

class Painter {
  private timer?: number;

  constructor(private readonly view: EditorView) {
    this.schedule();
  }

  update(update: ViewUpdate): void {
    if (update.docChanged) this.schedule();
  }

  destroy(): void {
    clearTimeout(this.timer);
  }

  private schedule(): void {
    clearTimeout(this.timer);
    // A longer text waits for a longer pause in the typing.
    this.timer = setTimeout(
      () => void this.paint(),
      Math.min(500, this.view.state.doc.length / 200),
    );
  }

  private async paint(): Promise<void> {
    const plugin = LSPPlugin.get(this.view);
    if (!plugin) return;
    const doc = this.view.state.doc;
    plugin.client.sync();
    const tokens = await tokensOf(plugin.client, plugin.uri, doc).catch(() => undefined);
    if (!tokens || this.view.state.doc !== doc) return;
    const marks = tokens.map(({ from, to, className }) =>
      Decoration.mark({ class: className }).range(from, to),
    );
    this.view.dispatch({ effects: setColours.of(Decoration.set(marks)) });
  }
}

export const colouring = [colours, ViewPlugin.fromClass(Painter)];

let snippets = 0;

/** Colours code that is not in the editor. */
export async function colourSnippet(client: LSPClient, code: Element): Promise<void> {
  const text = code.textContent;
  const uri = `snippet:${snippets++}`;
  client.notification("textDocument/didOpen", {
    textDocument: { uri, languageId: "hoarex", version: 0, text },
  });
  const tokens = await tokensOf(client, uri, Text.of(text.split("\n"))).catch(() => []);
  client.notification("textDocument/didClose", { textDocument: { uri } });
  const parts: (Node | string)[] = [];
  let done = 0;
  for (const { from, to, className } of tokens) {
    parts.push(text.slice(done, from), element("span", { className }, text.slice(from, to)));
    done = to;
  }
  code.replaceChildren(...parts, text.slice(done));
}
