// Measures the playground in Chromium, served from this machine. The argument is its folder.
const fs = require("node:fs");
const path = require("node:path");
const { withChromium } = require("../tools/chromium");
const { Visit } = require("../tools/playground/visit");

const folder = process.argv[2];
const RUNS = 5;
const WELCOME = fs.readFileSync("playground/welcome.hoare", "utf8");

/** Records the time from the navigation, or from the last edit, until the results are complete. */
function watch() {
  let start = 0;
  addEventListener("beforeinput", () => (start = performance.now()), true);
  new MutationObserver(() => (window.seconds = (performance.now() - start) / 1000)).observe(
    document,
    {
      subtree: true,
      attributeFilter: ["aria-busy"],
    },
  );
}

withChromium(async (browser) => {
  const times = new Map();
  for (let run = 0; run < RUNS; run++) {
    const visit = await Visit.start(browser, folder);
    const measure = async (what, action) => {
      await action();
      await visit.settled();
      times.set(what, [
        ...(times.get(what) ?? []),
        await visit.page.evaluate(() => window.seconds),
      ]);
    };
    await visit.page.addInitScript(watch);
    await measure("First verdict, first visit", () => visit.page.goto(visit.address));
    await measure("First verdict, next visit", () => visit.page.reload());
    await measure("An edit that breaks the proof", () =>
      visit.type(WELCOME.replace("&& r >= 0 }", "&& r > 0 }")),
    );
    await measure("An edit that mends it", () => visit.type(WELCOME));
    await visit.end();
  }
  const megabytes = (pattern) => {
    const sizes = fs
      .readdirSync(folder)
      .filter((name) => pattern.test(name))
      .map((name) => fs.statSync(path.join(folder, name)).size);
    return (sizes.reduce((a, b) => a + b) / 1e6).toFixed(1);
  };
  const [all, z3, hoarex] = [/./, /^z3/, /^hoarex/].map(megabytes);
  console.log(`| Download | ${all} MB, of which Z3 is ${z3} and hoarex ${hoarex} |`);
  for (const [what, seconds] of times)
    console.log(`| ${what} | ${seconds.sort((a, b) => a - b)[RUNS >> 1].toFixed(2)} s |`);
});
