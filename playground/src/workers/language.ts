// Runs the language server. An exception reaches the page as an error event, and the page then
// restarts this worker.

import { Hoarex } from "./hoarex";
import type { FromLanguageWorker, ToLanguageWorker } from "./messages";

let hoarex: Hoarex;

onmessage = ({ data }: MessageEvent<ToLanguageWorker>) => {
  if ("module" in data) hoarex = new Hoarex(data.module, () => undefined);
  else postMessage({ answer: hoarex.ask(data.request) } satisfies FromLanguageWorker);
};
