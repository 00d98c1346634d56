const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");

async function everyExampleHasTheStatusesOfTheCommandLine(visit) {
  const { page } = visit;
  const checked = spawnSync("hoarex", ["check", "--format=json", "examples", "tests/mistakes"], { maxBuffer: 1 << 28 });
  const { files } = JSON.parse(checked.stdout);
  assert.ok(files.length > 40);
  await page.goto(visit.address);
  const differences = [];
  for (const { path, results, diagnostics } of files) {
    await visit.click("Examples");
    await page.getByTitle(path.replace(/^tests\//, ""), { exact: true }).click();
    const summary = await visit.settled();
    const found = await page
      .locator(".claim > h2")
      .evaluateAll((headings) =>
        headings.map(
          (heading) => `${heading.querySelector(".name").textContent} ${heading.querySelector(".status").textContent}`,
        ),
      );
    // Of an ill-formed file the command line checks nothing, and the playground checks the claims that are whole.
    const isIllFormed = results.length === 0 && diagnostics.length > 0;
    const expected = results.map(({ name, status }) => `${name} ${status}`);
    const agrees = isIllFormed
      ? summary.includes("error")
      : found.join() === expected.join() && !summary.includes("error");
    if (!agrees) differences.push({ path, summary, found, expected });
  }
  assert.deepEqual(differences, []);
  assert.equal(await page.locator("#notices").innerText(), "");
}

module.exports = { everyExampleHasTheStatusesOfTheCommandLine };
