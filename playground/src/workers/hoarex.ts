// Calls hoarex's WebAssembly. The other side is playground/wasm/src/lib.rs.

interface Exports {
  memory: WebAssembly.Memory;
  handle(length: number): void;
}

/** Gives Z3's output, or undefined if it had to be stopped. */
export type Solve = (
  context: number,
  anew: boolean,
  seconds: number,
  commands: string,
) => string | undefined;

export class Hoarex {
  private readonly exports: Exports;
  /** What the module reads next. */
  private incoming = new Uint8Array();
  private reply = "";

  constructor(module: WebAssembly.Module, solve: Solve) {
    const page = {
      read: (into: number) => this.bytes(into, this.incoming.length).set(this.incoming),
      reply: (start: number, length: number) => (this.reply = this.text(start, length)),
      solve: (context: number, anew: number, seconds: number, start: number, length: number) => {
        const output = solve(context, anew !== 0, seconds, this.text(start, length));
        return output === undefined ? -1 : this.offer(output);
      },
      milliseconds: () => performance.now(),
      fail: (start: number, length: number) => {
        throw new Error(this.text(start, length));
      },
    };
    this.exports = new WebAssembly.Instance(module, { page }).exports as unknown as Exports;
  }

  ask(request: unknown): unknown {
    this.exports.handle(this.offer(JSON.stringify(request)));
    return JSON.parse(this.reply);
  }

  private offer(text: string): number {
    this.incoming = new TextEncoder().encode(text);
    return this.incoming.length;
  }

  private bytes(start: number, length: number): Uint8Array {
    // WebAssembly hands addresses over as signed numbers.
    return new Uint8Array(this.exports.memory.buffer, start >>> 0, length);
  }

  private text(start: number, length: number): string {
    return new TextDecoder().decode(this.bytes(start, length));
  }
}
