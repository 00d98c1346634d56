// A text as it was checked. The checker counts bytes of UTF-8 in it, and the editor counts UTF-16
// units, so spans are converted here.

import type { Span } from "./protocol";

export class Snapshot {
  private readonly bytes: Uint8Array;

  constructor(readonly text: string) {
    this.bytes = new TextEncoder().encode(text);
  }

  /** The span's start and end, in UTF-16 units. */
  range([start, end]: Span): [number, number] {
    const offset = (at: number) => new TextDecoder().decode(this.bytes.subarray(0, at)).length;
    return [offset(start), offset(end)];
  }

  /** The line on which a span starts, split into the parts before, in and after the span. */
  excerpt(span: Span): { line: number; before: string; marked: string; after: string } {
    const [from, to] = this.range(span);
    const lines = this.text.slice(0, from).split("\n");
    const rest = this.text.slice(from).split("\n", 1)[0];
    return {
      line: lines.length,
      before: lines[lines.length - 1],
      marked: rest.slice(0, to - from),
      after: rest.slice(to - from),
    };
  }
}
