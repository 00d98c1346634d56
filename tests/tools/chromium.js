const { execSync } = require("node:child_process");
const { chromium } = require("playwright-core");

/** Runs `work` with the Chromium on the PATH. */
async function withChromium(work) {
  const browser = await chromium.launch({
    executablePath: execSync("command -v chromium").toString().trim(),
  });
  try {
    await work(browser);
  } finally {
    await browser.close();
  }
}

module.exports = { withChromium };
