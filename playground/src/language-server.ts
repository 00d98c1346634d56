// The language server, in a worker of its own, so that it answers while Z3 loads or works.

import { LSPClient, type LSPClientConfig, type Transport } from "@codemirror/lsp-client";
import { notify } from "./dom";
import type { FromLanguageWorker, LanguageRequest, ToLanguageWorker } from "./workers/messages";

/** A worker that has not answered after this long is restarted. */
const PATIENCE_MS = 15_000;
/** Each restart waits this much longer, in case a file crashes the worker again and again. */
const RESTART_DELAY_MS = 1_000;
/** Long, because the first requests wait for the WebAssembly to download. */
const REQUEST_TIMEOUT_MS = 600_000;

export class LanguageServer {
  readonly client: LSPClient;
  private worker?: Worker;
  private module?: WebAssembly.Module;
  private queued: LanguageRequest[] = [];
  private readonly listeners = new Set<(message: string) => void>();
  private readonly pending: ((answer: unknown) => void)[] = [];
  private watchdog?: number;
  private restarts = 0;
  /** The last list of importable files, which a restarted worker needs again. */
  private provided?: LanguageRequest;

  private readonly transport: Transport = {
    send: (message) => void this.deliver({ kind: "receive", message }),
    subscribe: (listener) => this.listeners.add(listener),
    unsubscribe: (listener) => this.listeners.delete(listener),
  };

  constructor(config: LSPClientConfig) {
    this.client = new LSPClient({ ...config, timeout: REQUEST_TIMEOUT_MS }).connect(this.transport);
  }

  start(module: WebAssembly.Module): void {
    this.module = module;
    this.worker = new Worker(BUILD.languageWorker);
    this.worker.onerror = () => this.restart();
    this.worker.onmessage = ({ data }: MessageEvent<FromLanguageWorker>) => {
      this.pending.shift()?.(data.answer);
      this.watch();
    };
    this.post({ module });
    for (const request of this.queued.splice(0)) this.post({ request });
    this.watch();
  }

  /** Resolves to undefined if the worker dies first. */
  ask(request: LanguageRequest): Promise<unknown> {
    if (request.kind === "provide") this.provided = request;
    const answer = new Promise((resolve) => this.pending.push(resolve));
    if (this.worker) this.post({ request });
    else this.queued.push(request);
    if (this.pending.length === 1) this.watch();
    return answer;
  }

  /** Sends the request, and passes the server's resulting LSP messages on to the client. */
  async deliver(request: LanguageRequest): Promise<void> {
    const messages = (await this.ask(request)) as unknown[] | undefined;
    for (const message of messages ?? []) {
      for (const listener of this.listeners) listener(JSON.stringify(message));
    }
  }

  private post(message: ToLanguageWorker): void {
    this.worker?.postMessage(message);
  }

  private watch(): void {
    clearTimeout(this.watchdog);
    if (this.worker && this.pending.length > 0)
      this.watchdog = setTimeout(() => this.restart(), PATIENCE_MS);
  }

  private restart(): void {
    const module = this.module;
    if (!this.worker || !module) return;
    this.worker.terminate();
    this.worker = undefined;
    for (const resolve of this.pending.splice(0)) resolve(undefined);
    notify(
      "The part that colours and explains the text stopped, and was restarted. Your work is safe.",
    );
    if (this.provided) void this.ask(this.provided);
    this.client.disconnect();
    this.client.connect(this.transport);
    setTimeout(() => this.start(module), RESTART_DELAY_MS * this.restarts++);
  }
}
