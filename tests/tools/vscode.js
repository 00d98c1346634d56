// Edits a proof in VS Code, as code-server, in a workspace that is not trusted.
// Arguments: the packaged extension, and a folder for the workspace and the screenshot.
const { execFileSync, execSync, spawn } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { withChromium } = require("./chromium");

const [extension, out] = process.argv.slice(2);
const home = path.join(out, "code-server");
const workspace = path.join(home, "week [1]");
const PROOF = `var x, y: int

// The second conjunct is wrong.
theorem double: { x >= 0 } y := 2 * x { y >= 0 && y > x } by Spec

theorem next: { x > 0 } x := x + 1 { x > 1 } by Assign
`;
const SETTINGS = {
  "security.workspace.trust.startupPrompt": "never",
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "extensions.autoCheckUpdates": false,
  "chat.disableAIFeatures": true,
};

function prepare() {
  fs.mkdirSync(workspace, { recursive: true });
  fs.writeFileSync(path.join(workspace, "übung 1.hoare"), PROOF);
  fs.mkdirSync(path.join(home, "User"), { recursive: true });
  fs.writeFileSync(path.join(home, "User", "settings.json"), JSON.stringify(SETTINGS));
  // VS Code takes its PATH from a login shell.
  const program = execSync("command -v hoarex").toString().trim();
  fs.mkdirSync(path.join(home, "Machine"), { recursive: true });
  fs.writeFileSync(
    path.join(home, "Machine", "settings.json"),
    JSON.stringify({ "hoarex.path": program }),
  );
  const places = [
    `--config=${home}/config.yaml`,
    `--user-data-dir=${home}`,
    `--extensions-dir=${home}/extensions`,
  ];
  execFileSync("code-server", [...places, `--install-extension=${extension}`], { stdio: "ignore" });
  return places;
}

function addressOf(server) {
  return new Promise((resolve, reject) => {
    server.on("exit", () => reject(new Error("code-server ended")));
    server.stdout.on("data", (data) => {
      const address = /listening on (http:\S+)/.exec(data)?.[1];
      if (address) resolve(address);
    });
  });
}

async function edit(page) {
  const problems = (count) =>
    page.locator("#status\\.problems", { hasText: new RegExp(`^\\s*${count}\\s`) }).waitFor();
  await page.getByRole("treeitem", { name: "übung 1.hoare" }).dblclick();
  await problems(2);
  await page.locator(".statusbar", { hasText: "Restricted Mode" }).waitFor();
  await page.locator("#status\\.problems").click();
  await page.locator(".markers-panel", { hasText: "can be false" }).waitFor();

  await page.locator(".view-line").getByText("Assign").click();
  await page.keyboard.press("Control+k");
  await page.keyboard.press("Control+i");
  await page.locator(".monaco-hover", { hasText: "Q[x := e]" }).first().waitFor();
  await page.screenshot({ path: path.join(out, "vscode.png") });
  await page.keyboard.press("Escape");
  await page.keyboard.press("Control+.");
  await page.locator(".action-widget", { hasText: "Insert the missing Conseq" }).waitFor();
  await page.keyboard.press("Enter");
  await page.locator(".view-lines", { hasText: "Conseq(" }).waitFor();
  await problems(1);
}

(async () => {
  const options = [
    "--auth=none",
    "--bind-addr=127.0.0.1:0",
    "--disable-telemetry",
    "--disable-update-check",
    "--disable-proxy",
  ];
  // Without a gallery, it asks no other host about extensions.
  Object.assign(process.env, { EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: home });
  const server = spawn("code-server", [...prepare(), ...options], {
    detached: true,
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const address = await addressOf(server);
    await withChromium(async (browser) => {
      const page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
      page.setDefaultTimeout(120_000);
      await page.route(
        (url) => url.protocol.startsWith("http") && url.hostname !== "127.0.0.1",
        (route) => route.abort(),
      );
      await page.goto(`${address}?folder=${encodeURIComponent(workspace)}`);
      await edit(page).catch(async (error) => {
        await page.screenshot({ path: path.join(out, "vscode-failure.png") });
        throw error;
      });
    });
  } finally {
    process.kill(-server.pid);
  }
})();
