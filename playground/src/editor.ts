// The text editor: CodeMirror, as a client of the language server.

import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import {
  hoverTooltips,
  jumpToDefinitionKeymap,
  LSPPlugin,
  type LSPClient,
} from "@codemirror/lsp-client";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { PublishDiagnosticsParams, Range } from "vscode-languageserver-protocol";
import { completions, format, showActions } from "./actions";
import { colouring } from "./colours";
import { byId } from "./dom";
import type { File } from "./files";
import { explain, hints } from "./hint";
import { LanguageServer } from "./language-server";
import type { Input } from "./protocol";

const SEVERITIES = ["error", "warning", "info", "hint"] as const;

const CAPABILITIES = {
  textDocument: {
    // As plain text, nothing in a file can become markup.
    hover: { contentFormat: ["plaintext"] },
    publishDiagnostics: { relatedInformation: true },
    codeAction: {
      codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "refactor"] } },
    },
  },
};

const BEHAVIOUR: Extension = [
  lintGutter(),
  lineNumbers(),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  history(),
  drawSelection(),
  bracketMatching(),
  closeBrackets(),
  autocompletion({ override: [completions], icons: false }),
  hoverTooltips(),
  colouring,
  hints,
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "The proof" }),
  EditorState.languageData.of(() => [
    {
      commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
      closeBrackets: { brackets: ["(", "[", "{"] },
    },
  ]),
  keymap.of([
    { key: "Mod-.", run: showActions },
    { key: "Shift-Alt-f", run: format },
    { key: "Mod-i", run: explain },
    { key: "Tab", run: acceptCompletion },
    ...closeBracketsKeymap,
    ...jumpToDefinitionKeymap,
    ...defaultKeymap,
    ...historyKeymap,
    ...searchKeymap,
    ...lintKeymap,
  ]),
];

export class Editor {
  readonly view = new EditorView({ parent: byId("editor") });
  readonly server = new LanguageServer({
    extensions: [{ clientCapabilities: CAPABILITIES }],
    notificationHandlers: {
      "textDocument/publishDiagnostics": (client, found: PublishDiagnosticsParams) =>
        this.mark(client, found),
    },
  });
  private uri = "";

  constructor(private readonly onEdit: (text: string) => void) {}

  open(file: File): void {
    this.uri = `file:///${file.path.split("/").map(encodeURIComponent).join("/")}`;
    const listener = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) this.onEdit(state.doc.toString());
    });
    const extensions = [this.server.client.plugin(this.uri, "hoarex"), BEHAVIOUR, listener];
    this.view.setState(EditorState.create({ doc: file.text, extensions }));
    this.view.scrollDOM.scrollTop = 0;
  }

  /** Tells the language server what the file may import. */
  provide({ others }: Input): void {
    void this.server.ask({ kind: "provide", others });
  }

  /**
   * Sends a report on the present text to the language server, which makes marks and fixes of it.
   */
  async publish(report: unknown, isPreview: boolean): Promise<void> {
    const { client } = this.server;
    const doc = this.view.state.doc;
    client.sync();
    await client.initializing;
    if (this.view.state.doc === doc)
      await this.server.deliver({ kind: "publish", uri: this.uri, report, isPreview });
  }

  select(from: number, to: number): void {
    const [anchor, head] = [to, from].map((offset) => Math.min(offset, this.view.state.doc.length));
    this.view.dispatch({
      selection: { anchor, head },
      effects: EditorView.scrollIntoView(head, { y: "nearest", yMargin: 60 }),
    });
  }

  selectLine(number: number): void {
    const { from, to } = this.view.state.doc.line(Math.min(number, this.view.state.doc.lines));
    this.select(from, to);
  }

  private mark(
    client: LSPClient,
    { uri, version, diagnostics }: PublishDiagnosticsParams,
  ): boolean {
    const plugin = LSPPlugin.get(this.view);
    if (!plugin || uri !== this.uri || version !== client.workspace.getFile(uri)?.version)
      return true;
    const place = ({ start, end }: Range) => {
      const [from, to] = [start, end].map((at) =>
        plugin.unsyncedChanges.mapPos(plugin.fromPosition(at, plugin.syncedDoc)),
      );
      return { from, to };
    };
    const marks: Diagnostic[] = [];
    for (const { range, severity = 1, message, relatedInformation = [] } of diagnostics) {
      const main = place(range);
      marks.push({ ...main, severity: SEVERITIES[severity - 1], message });
      for (const { location, message } of relatedInformation) {
        const other = location.uri === uri ? place(location.range) : main;
        if (other.from !== main.from) marks.push({ ...other, severity: "hint", message });
      }
    }
    this.view.dispatch(setDiagnostics(this.view.state, marks));
    return true;
  }
}
