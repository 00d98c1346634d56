// What the page asks of the checker, and its answers. The other side is src/tools/playground.

/** A start and an end, in bytes of UTF-8. */
export type Span = [number, number];
export type Status = "proved" | "open" | "unknown" | "rejected";

/** A file, and those that it may import, by path. */
export interface Input {
  path: string;
  text: string;
  others: Record<string, string>;
}

export interface Claim {
  name: string;
  kind: string;
  status: Status;
  axioms: string[];
  becauseOf: string[];
  span: Span;
  declaration: Span;
  hasDerivation: boolean;
}

export interface Message {
  code: string;
  isIllFormed: boolean;
  headline: string;
  span: Span;
  /** There is at least one label, and the first marks the main place. */
  labels: { span: Span; text: string }[];
  notes: string[];
  help: string | null;
  /** The allowed traces and the offending word, as HTML. */
  automaton?: string | null;
  /** Values from which a run goes wrong. */
  start: Record<string, string> | null;
}

export interface Program {
  name: string;
  variables: { name: string; type: string }[];
}

export interface Checked {
  /** As `hoarex check --format json` has it. */
  report: unknown;
  claims: Claim[];
  messages: Message[];
  programs: Program[];
  /** False for a preview, whose results may change when the solver gets more time. */
  isFinal: boolean;
}

export interface Mark {
  title: string;
  points: number;
  score: number;
  fault: string | null;
}

export interface Run {
  outcome: string;
  reason?: string;
  state: Record<string, string>;
  trace: string[];
  steps: { file?: string; line: number; command: string; effect: string }[];
}

/** The jobs that need Z3. */
export interface Jobs {
  check: { request: { input: Input; isPreview: boolean }; answer: Checked };
  /** The answer is HTML. */
  draw: { request: { input: Input; claim: number }; answer: string };
  grade: { request: { input: Input; sheet: string }; answer: Mark[] };
  run: {
    request: { input: Input; program: string; values: string[]; seed: number };
    answer: Run | { error: string };
  };
}
