// Does the jobs that need Z3, one at a time. The page stops a job by ending this worker.

import { Hoarex, type Solve } from "./hoarex";
import type { FromCheckWorker, Job, Modules, ToCheckWorker } from "./messages";
import { Z3 } from "./z3";

let modules: Modules;
let starting: Promise<Z3>;
let solve: Solve;
/** The instance that did the last check. It still has the derivations, so it can draw them. */
let lastCheck: Hoarex | undefined;

function post(message: FromCheckWorker): void {
  postMessage(message);
}

function solverFor({ skipped }: Job, z3: Z3): Solve {
  let queries = 0;
  return (context, anew, seconds, commands) => {
    const query = queries++;
    if (skipped.includes(query)) return undefined;
    post({ kind: "solving", query, seconds });
    const output = z3.run(context, anew, commands);
    post({ kind: "solved" });
    return output;
  };
}

async function work(job: Job): Promise<unknown> {
  solve = solverFor(job, await starting);
  const { kind } = job.request;
  const hoarex =
    (kind === "draw" && lastCheck) || new Hoarex(modules.hoarex, (...query) => solve(...query));
  if (kind === "check" || kind === "draw") lastCheck = hoarex;
  return hoarex.ask(job.request);
}

onmessage = ({ data }: MessageEvent<ToCheckWorker>) => {
  if ("modules" in data) {
    modules = data.modules;
    starting = Z3.start(data.z3Script, modules.z3);
    return;
  }
  work(data).then(
    (answer) => post({ kind: "answer", answer }),
    (error: unknown) => post({ kind: "failure", reason: String(error) }),
  );
};
