// A visit to the playground. Each visit has its own static server, which serves the page under a
// sub-path and with no special headers.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const { staticServer } = require("../../../playground/serve");

const BASE = "/course/hoarex/";

class Visit {
  static async start(browser, folder, options = {}) {
    const visit = new Visit();
    visit.server = staticServer(folder, BASE).listen(0, "127.0.0.1");
    await once(visit.server, "listening");
    visit.address = `http://127.0.0.1:${visit.server.address().port}${BASE}`;
    visit.context = await browser.newContext({
      viewport: { width: 1280, height: 760 },
      ...options,
    });
    visit.context.setDefaultTimeout(120_000);
    visit.problems = [];
    visit.context.on("request", (request) => {
      if (
        !request
          .url()
          .replace(/^blob:.*/, visit.address)
          .startsWith(visit.address)
      )
        visit.problems.push(request.url());
    });
    visit.page = await visit.context.newPage();
    visit.page.on("pageerror", (error) => visit.problems.push(error.stack));
    return visit;
  }

  /** Waits for the check of the present text, and gives its summary. */
  async settled() {
    await this.page.locator('#side[aria-busy="false"]').waitFor();
    return this.page.locator("#status").innerText();
  }

  /** The text of the open file, as Save writes it. */
  async text() {
    const [download] = await Promise.all([
      this.page.waitForEvent("download"),
      this.page.keyboard.press("Control+s"),
    ]);
    return Buffer.concat(await (await download.createReadStream()).toArray()).toString();
  }

  async type(text) {
    await this.page.locator(".cm-content").focus();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(text);
  }

  async click(name) {
    await this.page
      .getByRole("button", { name, exact: typeof name === "string" })
      .first()
      .click();
  }

  async shows(selector, hasText) {
    await this.page.locator(selector, { hasText }).first().waitFor();
  }

  stopServer() {
    this.server.close();
    this.server.closeAllConnections();
  }

  async end() {
    await this.context.close();
    this.stopServer();
    assert.deepEqual(this.problems, []);
  }
}

module.exports = { Visit };
