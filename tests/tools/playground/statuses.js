const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");

async function everyExampleHasTheStatusesOfTheCommandLine(visit) {
  const { page } = visit;
  const checked = spawnSync("hoarex", ["check", "--format=json", "examples", "tests/mistakes"], {
    maxBuffer: 1 << 28,
  });
  const { files } = JSON.parse(checked.stdout);
  assert.ok(files.length > 40);
  await page.goto(visit.address);
  const differences = [];
  for (const { path, results, diagnostics } of files) {
    await visit.click("Examples");
    await page.getByTitle(path.replace(/^tests\//, ""), { exact: true }).click();
    const summary = await visit.settled();
    const names = await page.locator(".claim > h2 .name").allTextContents();
    const statuses = await page.locator(".claim > h2 .status").allTextContents();
    const found = names.map((name, at) => `${name} ${statuses[at]}`);
    // In an ill-formed file, the command line checks nothing, while the playground still checks the
    // claims that are well formed.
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
