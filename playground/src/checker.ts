// Sends the jobs that need Z3 to a worker. It replaces the worker to cancel a job, and when the
// worker dies.
//
// Z3 cannot be interrupted in a browser. If Z3 overruns its time or fails on a query, the job
// starts again in a new worker, which skips that query. So the other conditions are still checked.

import { notify } from "./dom";
import type { Jobs } from "./protocol";
import type { FromCheckWorker, Job, Modules, ToCheckWorker } from "./workers/messages";

/** Extra time for each query, since the browser compiles Z3's code when it is first needed. */
const GRACE_MS = 1_500;
const SKIPPED_QUERIES = 20;

export class Cancelled extends Error {}

interface Pending extends Job {
  hasDied: boolean;
  resolve(answer: never): void;
  reject(error: Error): void;
}

function advice(reason: string): string {
  if (/call stack|too much recursion/i.test(reason))
    return "This file is nested too deeply for a browser. The command line can check it.";
  if (/memory/i.test(reason))
    return `This browser does not give the checker enough memory (${reason}).`;
  return `The checker stopped on this file (${reason}).`;
}

export class Checker {
  private modules?: Modules;
  private worker?: Worker;
  /** The worker is doing the first job, and the others wait. */
  private readonly jobs: Pending[] = [];
  /** The query that Z3 is working on. */
  private query?: number;
  private watchdog?: number;

  start(modules: Modules): void {
    this.modules = modules;
    this.sendFirst();
  }

  ask<Kind extends keyof Jobs>(
    kind: Kind,
    request: Jobs[Kind]["request"],
  ): Promise<Jobs[Kind]["answer"]> {
    return new Promise((resolve, reject) => {
      this.jobs.push({
        request: { kind, ...request },
        skipped: [],
        hasDied: false,
        resolve,
        reject,
      });
      if (this.jobs.length === 1) this.sendFirst();
    });
  }

  cancel(): void {
    if (this.jobs.length > 0) this.stopWorker();
    for (const job of this.jobs.splice(0)) job.reject(new Cancelled());
  }

  private sendFirst(): void {
    const job = this.jobs.at(0);
    if (!job || !this.modules) return;
    this.worker ??= this.newWorker(this.modules);
    this.worker.postMessage({ request: job.request, skipped: job.skipped } satisfies ToCheckWorker);
  }

  private newWorker(modules: Modules): Worker {
    const worker = new Worker(BUILD.checkWorker);
    worker.onmessage = ({ data }: MessageEvent<FromCheckWorker>) => this.hear(data);
    worker.onerror = (event) => this.died(event.message || "its worker did not start");
    worker.postMessage({ modules, z3Script: BUILD.z3Script } satisfies ToCheckWorker);
    return worker;
  }

  private stopWorker(): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = this.query = undefined;
    clearTimeout(this.watchdog);
  }

  private hear(message: FromCheckWorker): void {
    clearTimeout(this.watchdog);
    switch (message.kind) {
      case "solving":
        this.query = message.query;
        this.watchdog = setTimeout(
          () => this.skip(message.query),
          message.seconds * 1000 + GRACE_MS,
        );
        break;
      case "solved":
        this.query = undefined;
        break;
      case "answer":
        this.jobs.shift()?.resolve(message.answer as never);
        this.sendFirst();
        break;
      case "failure":
        this.died(message.reason);
    }
  }

  private skip(query: number): void {
    this.stopWorker();
    if (this.jobs[0].skipped.push(query) > SKIPPED_QUERIES) {
      this.jobs
        .shift()
        ?.reject(new Error("This file has too many conditions that are too hard for a browser."));
    }
    this.sendFirst();
  }

  private died(reason: string): void {
    notify("The checker stopped, and was restarted. Your work is safe.");
    const job = this.jobs.at(0);
    // One crash may be chance, so the job is tried again. After a second crash, skip the query that
    // Z3 was on, or give up the job if Z3 was not running.
    if (job?.hasDied && this.query !== undefined) return this.skip(this.query);
    this.stopWorker();
    if (job?.hasDied) this.jobs.shift()?.reject(new Error(advice(reason)));
    if (job) job.hasDied = true;
    this.sendFirst();
  }
}
