// Slow downloads, hard conditions, dying workers and bad input.
const assert = require("node:assert/strict");
const { gzipSync } = require("node:zlib");

const EASY = "theorem easy: { true } skip { true } by Skip\n";
const WRONG = "var x, y, z: int theorem wrong: { true } skip { x > 0 } by Spec\n";
const HARD =
  "theorem cubes: { x > 0 && y > 0 && z > 0 } " +
  "skip { x * x * x + y * y * y != z * z * z } by Spec\n";

function link(visit, name, text) {
  const packed = gzipSync(text).toString("base64url");
  return `${visit.address}#${new URLSearchParams({ name, text: packed })}`;
}

async function oneCanTypeWhileZ3Loads(visit) {
  const { page } = visit;
  const held = new Promise((resolve) => void page.route("**/z3-*.wasm.gz", resolve));
  await page.goto(visit.address);
  const download = await held;
  await visit.type(EASY);
  await visit.shows(".cm-content .token-macro", "Skip");
  const share = await page
    .locator("#loading progress:visible")
    .evaluate((progress) => progress.value);
  assert.ok(share > 0 && share < 1);
  await page.locator(".cm-content .token-macro").hover();
  await visit.shows(".cm-lsp-hover-tooltip", "skip");
  await download.continue();
  assert.equal(await visit.settled(), "1 proved");
}

async function aHardConditionHoldsBackNothingAndAnEditCancelsIt(visit) {
  const { page } = visit;
  await page.goto(link(visit, "hard.hoare", WRONG + HARD + HARD.replace("cubes", "again")));
  await visit.shows(".claim.rejected", "wrong");
  await visit.shows(".claim.unknown", "still at work");
  const ended = page
    .workers()
    .find((worker) => worker.url().includes("/check-"))
    .waitForEvent("close");
  await visit.type(EASY);
  await ended;
  assert.equal(await visit.settled(), "1 proved");
}

async function aZ3ThatHangsCostsOneCondition(visit) {
  const hanging = `
    const realZ3 = initZ3;
    initZ3 = async (options) => {
      const z3 = await realZ3(options);
      const ccall = (...call) => {
        while (String(call[3]).includes("424242"));
        return z3.ccall(...call);
      };
      return { ccall };
    };`;
  await visit.context.route("**/z3-*.js", async (route) => {
    await route.fulfill({
      contentType: "text/javascript",
      body: (await (await route.fetch()).text()) + hanging,
    });
  });
  await visit.page.addInitScript(() => delete Navigator.prototype.serviceWorker);
  const stuck =
    "var x: int theorem stuck: { 2 * x > 424242 } skip { x > 0 } by Spec " +
    "theorem fine: { 2 * x > 1 } skip { x > 0 } by Spec";
  await visit.page.goto(link(visit, "stuck.hoare", stuck));
  await visit.shows(".claim.unknown", "stuck");
  await visit.shows(".claim.proved", "fine");
}

async function aWorkerThatDiesIsRestarted(visit) {
  const { page } = visit;
  await page.goto(visit.address);
  await visit.settled();
  for (const worker of page.workers()) {
    await worker.evaluate(() => void setTimeout(() => WebAssembly.Module(0)));
  }
  await visit.shows("#notices", "The checker stopped, and was restarted");
  await visit.shows("#notices", "explains the text stopped, and was restarted");
  await visit.type(WRONG);
  assert.equal(await visit.settled(), "1 rejected");
  await visit.shows(".cm-lintRange-error", "x");
  visit.problems = visit.problems.filter((problem) => !problem.includes("WebAssembly.Module"));
}

async function textStaysTextAndBadInputGetsAMessage(visit) {
  const { page } = visit;
  const markup = "<img id=planted src=x>";
  await page.goto(
    link(visit, markup, `import "${markup}"\n${WRONG}// ${markup}\ntheorem u: { x ${markup} }`),
  );
  await visit.shows("#claims", markup);
  await page.keyboard.type(" ");
  await visit.click("My files");
  await visit.shows("dialog", markup);
  assert.equal(await page.locator("#planted").count(), 0);
  await page.keyboard.press("Escape");

  for (const damaged of [
    link(visit, "cut", WRONG).slice(0, -9),
    link(visit, "huge", " ".repeat(50 << 20)),
  ]) {
    await page.goto(damaged);
    await visit.shows("#notices", "This link is cut short, damaged or too large");
    await visit.click("Dismiss");
  }
  await page.locator("#upload").setInputFiles({
    name: "a.pdf",
    mimeType: "application/pdf",
    buffer: Buffer.from([0, 0, 0, 1, 255]),
  });
  await visit.shows("#notices", "not a text file");
  await visit.click("Dismiss");

  const nested = (depth) =>
    `var x: int theorem deep: { x > 0 } ` +
    `skip { ${"(1 + ".repeat(depth)}x${")".repeat(depth)} > 0 } by Spec`;
  await visit.type(nested(240));
  assert.equal(await visit.settled(), "1 proved");
  await visit.type(nested(4000));
  await visit.settled();
  await visit.shows("#claims", "nested more than 500 levels deep");
  assert.equal(await page.locator("#notices").innerText(), "");
}

module.exports = {
  oneCanTypeWhileZ3Loads,
  aHardConditionHoldsBackNothingAndAnEditCancelsIt,
  aZ3ThatHangsCostsOneCondition,
  aWorkerThatDiesIsRestarted,
  textStaysTextAndBadInputGetsAMessage,
};
