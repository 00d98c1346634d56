// Uses a rendered page in Chromium.
// Arguments: the page for docs/tour.hoare, and a folder for screenshots.
const assert = require("node:assert/strict");
const { pathToFileURL } = require("node:url");
const { withChromium } = require("./chromium");

async function use(browser, colorScheme) {
  const page = await browser.newPage({ colorScheme, viewport: { width: 1400, height: 760 } });
  const [address, problems] = [pathToFileURL(process.argv[2]).href, []];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url() === address || problems.push(request.url()));
  await page.goto(address);
  const panel = page.locator("#panel");

  assert.match(await panel.innerText(), /✗ failed[^]*word: +even/, "it opens on the failed step");
  assert.match(await panel.locator("svg .taken text").first().textContent(), /even \(1\)/);
  assert.match(await panel.locator("svg .leaves text").last().textContent(), /stops here/);
  await page.screenshot({ path: `${process.argv[3]}/${colorScheme}.png` });
  const marks = new Set(await page.locator(".mark").allTextContents());
  assert.deepEqual(marks, new Set(["✓", "?", "✗"]), "statuses differ by more than colour");

  const root = page.locator(".tree > .step").first();
  await root.locator("> .judgement").focus();
  await page.keyboard.press("f");
  assert.equal(await root.locator("> .premises").isVisible(), false);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.equal(await root.locator("> .premises").isVisible(), true);
  for (const [key, rule] of [
    ["ArrowUp", "While"],
    ["ArrowUp", "Seq"],
    ["ArrowUp", "Spec"],
    ["ArrowRight", "?"],
    ["ArrowDown", "Seq"],
  ]) {
    await page.keyboard.press(key);
    assert.ok((await panel.locator("h2").innerText()).startsWith(rule), `${key} leads to ${rule}`);
  }
  await panel.locator("summary").first().press("Enter");
  assert.equal(
    await panel.locator("details svg:visible").count(),
    2,
    "one automaton for each option",
  );
  assert.deepEqual(problems, []);
  return page.evaluate(() => getComputedStyle(document.body).backgroundColor);
}

withChromium(async (browser) =>
  assert.notEqual(await use(browser, "light"), await use(browser, "dark")),
);
