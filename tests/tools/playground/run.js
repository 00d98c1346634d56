// Tests the playground in Chromium.
// Arguments: its folder, a folder for screenshots, and optionally part of a test's name.
const { withChromium } = require("../chromium");
const { Visit } = require("./visit");

const [folder, out, wanted = ""] = process.argv.slice(2);
const tests = { ...require("./student"), ...require("./trouble"), ...require("./statuses") };

withChromium(async (browser) => {
  for (const [name, test] of Object.entries(tests).filter(([name]) => name.includes(wanted))) {
    const visit = await Visit.start(browser, folder);
    try {
      await test(visit, out);
    } catch (error) {
      await visit.page.screenshot({ path: `${out}/failure.png` });
      console.error(name, error, visit.problems);
      process.exitCode = 1;
      continue;
    } finally {
      await visit.end();
    }
    console.log(`  ${name} ... ok`);
  }
});
