// What a student and a lecturer do.
const assert = require("node:assert/strict");
const fs = require("node:fs");

const read = (path) => fs.readFileSync(path, "utf8");
const BROKEN = read("playground/welcome.hoare").replace("&& r >= 0 }", "&& r > 0 }");

async function aProofIsBrokenUnderstoodAndMended(visit, out) {
  const { page } = visit;
  await page.goto(visit.address);
  assert.equal(await visit.settled(), "2 proved");
  await visit.shows(".cm-content .token-keyword", "theorem");

  await visit.type(BROKEN);
  assert.equal(await visit.settled(), "1 proved, 1 rejected");
  assert.equal((await page.locator(".cm-lintRange-error").allTextContents()).join(""), "r > 0");
  await visit.shows(".claim.rejected .card", "can be false");
  await page.locator(".cm-content").blur();
  await page.screenshot({ path: `${out}/playground-light.png` });
  await visit.click("Run from these values");
  await visit.shows("#run-output", "The run ended");
  await page.getByLabel("A", { exact: true }).fill("17");
  await page.getByLabel("B", { exact: true }).fill("5");
  await page.keyboard.press("Enter");
  await visit.shows("#run-output", "q = 3, r = 2");
  await page.screenshot({ path: `${out}/playground-run.png` });
  await page.getByLabel("B", { exact: true }).fill("five");
  await page.keyboard.press("Enter");
  await visit.shows("#run-output", "takes an integer");

  await visit.type(read("docs/tour.hoare"));
  await visit.settled();
  await page.getByRole("tab", { name: "Results" }).click();
  await visit.shows("#claims svg .leaves", "stops here");
  await page.emulateMedia({ colorScheme: "dark" });
  await page.screenshot({ path: `${out}/playground-dark.png` });
  await visit.click("Derivation");
  await page.locator("#tree .step.open > .judgement").click();
  await visit.shows(".cm-activeLineGutter", "15");
  await page.screenshot({ path: `${out}/playground-derivation.png` });

  await visit.type("var x: int\ntheorem t: { x mod 2 = 0 } skip { x % 2 = 0 } by Skip");
  assert.equal(await visit.settled(), "1 error");
  await page.getByRole("tab", { name: "Results" }).click();
  await page.locator(".card .action").first().click();
  assert.equal(await visit.settled(), "1 proved");
  await visit.type("var   x:int");
  await visit.click("Format");
  await visit.shows(".cm-content", /^var x: int$/);
}

async function aSheetIsSolvedByKeyboardAlone(visit, out) {
  const { page } = visit;
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = async (selector) => {
    for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
      assert.ok(presses < 60, `Tab does not reach ${selector}`);
      await press("Tab");
    }
  };
  const choose = async (keys, option) => {
    await press(keys);
    await visit.shows(".cm-tooltip-autocomplete [aria-selected]", option);
    // The list ignores keys for a moment after it opens.
    await page.waitForTimeout(150);
    await press("Enter");
    await visit.settled();
  };
  await page.goto(visit.address);
  await tabTo("#show-exercises");
  await press("Enter", "Enter");
  await visit.shows("#points", /^0 of \d+ points/);
  await press("F8", "Control+i");
  await visit.shows(".hint", "{ 2 * x > 4 } y := 2 * x { y > 4 }");
  await page.screenshot({ path: `${out}/playground-sheet.png` });
  await choose("Control+.", "Apply Assign");
  await visit.shows("#points", /^1 of \d+ points/);
  await press("F8");
  await page.keyboard.type("{ x + 1 > 0 } x := x + 1 { x > 0 } by Ass");
  await choose("Control+Space", "Assign");
  await visit.shows("#points", /^2 of \d+ points/);

  await tabTo("#results-tab");
  await press("ArrowRight");
  await visit.shows("#tree", "double");
  await tabTo(".judgement");
  await press("Enter");
  await visit.shows("#panel", "Q[x := e]");

  // Points are for the sheet's theorem, not for an easier one.
  await visit.type("var x, y: int theorem double: { 2 * x > 9 } y := 2 * x { y > 9 } by Assign");
  await visit.settled();
  assert.match(await page.locator("#points").textContent(), /^0 of \d+ points.*missing/);
}

async function workIsNeverLost(visit) {
  const { page } = visit;
  const mine = "// größe\nvar x: int\n";
  await page.goto(visit.address);
  await visit.type(mine);
  await page.reload();
  assert.equal(await visit.text(), mine);

  await visit.click("Examples");
  await visit.click(/^swap/);
  await visit.type("// my swap");
  const sheet = read("exercises/3_loops.hoare");
  await page.locator("#upload").setInputFiles({
    name: "sheet.hoare",
    mimeType: "text/plain",
    buffer: Buffer.from(`\ufeff${sheet}`, "utf16le"),
  });
  await page.waitForFunction(() => document.title.startsWith("sheet.hoare"));
  assert.equal(await visit.text(), sheet);
  await visit.type(`${sheet}// For Monday.\n`);
  await visit.click("Share");
  await page.goto(await page.getByLabel("The link").inputValue());
  await page.keyboard.press("Escape");
  await page.waitForURL(visit.address);
  await visit.shows("#points", /^0 of \d+ points/);
  assert.equal(await visit.text(), `${sheet}// For Monday.\n`);

  await visit.click("Examples");
  await visit.click(/^swap/);
  assert.equal(await visit.text(), "// my swap");
  await visit.click("Open a fresh copy");
  assert.equal(await visit.text(), read("examples/textbook/swap.hoare"));
  await visit.click("My files");
  await visit.click(/^welcome\.hoare/);
  assert.equal(await visit.text(), mine);

  const other = await visit.context.newPage();
  await other.goto(visit.address);
  await other.locator(".cm-content").pressSequentially("// other tab");
  await visit.shows(".cm-content", "// other tab");
  await other.close();

  await visit.type("var x: int pred Big = x > 9");
  await visit.click("My files");
  await visit.click("New file");
  await visit.type('import "welcome.hoare" theorem t: { Big } skip { x > 0 } by Spec');
  assert.equal(await visit.settled(), "1 proved");
}

async function theTutorialWorksOnAPhoneAndOffline(visit, out) {
  const { page } = visit;
  await page.setViewportSize({ width: 375, height: 740 });
  await page.goto(visit.address);
  await visit.type(BROKEN);
  await visit.settled();
  await page.screenshot({ path: `${out}/playground-phone.png` });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  visit.stopServer();
  await page.reload();
  await visit.click("Tutorial");
  await visit.click("Open in the editor");
  assert.equal(await visit.settled(), "1 proved");
  await page.setViewportSize({ width: 1280, height: 760 });
  await visit.shows("#guide .token-keyword", "theorem");
  await page.screenshot({ path: `${out}/playground-tutorial.png` });
  await visit.click("Examples");
  await page.screenshot({ path: `${out}/playground-examples.png` });
}

module.exports = {
  aProofIsBrokenUnderstoodAndMended,
  aSheetIsSolvedByKeyboardAlone,
  workIsNeverLost,
  theTutorialWorksOnAPhoneAndOffline,
};
