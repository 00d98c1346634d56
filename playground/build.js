// Builds the playground. Arguments: hoarex's WebAssembly, and the folder to fill.
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const { gzipSync } = require("node:zlib");
const esbuild = require("esbuild");

const [wasm, out] = process.argv.slice(2);
const GUIDE = ["docs/tutorial.md", "docs/language.md", "docs/rules.md", "docs/traces.md"];
/** Each folder's name in the playground, which users' stored files refer to, and its place here. */
const SHIPPED = { examples: "examples", mistakes: "tests/mistakes", exercises: "exercises" };

/** @type {Record<string, string>} The address of each asset, by its plain name. */
const assets = {};

/** @param {string} file */
const read = (file) => fs.readFileSync(file, "utf8");

/** @param {string} name @param {string | Uint8Array} contents @returns {string} Its address. */
function emit(name, contents) {
  const hash = createHash("sha256").update(contents).digest("hex").slice(0, 10);
  assets[name] = name.replace(".", `-${hash}.`);
  fs.writeFileSync(path.join(out, assets[name]), contents);
  return assets[name];
}

/** @param {string} name @param {string} file */
function emitCompressed(name, file) {
  const packed = gzipSync(fs.readFileSync(file));
  return { url: emit(name, packed), bytes: packed.length };
}

/** @param {string} text @returns {string} The first sentence of its opening comment. */
function summaryOf(text) {
  const comment = /^(\/\/.*\n)*/.exec(text)?.[0] ?? "";
  return comment
    .replace(/^\/\/ ?/gm, "")
    .replaceAll("\n", " ")
    .trim()
    .split(/(?<=[.?]) (?=\p{Lu})/u)[0];
}

/** The module `content`: the files and the pages that come with the playground. */
async function content() {
  const { marked } = await import("marked");
  const shipped = [];
  for (const [shownAs, folder] of Object.entries(SHIPPED)) {
    for (const name of fs.readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()) {
      if (!name.endsWith(".hoare")) continue;
      const text = read(path.join(folder, name));
      const shownPath = [shownAs, ...name.split(path.sep)].join("/");
      shipped.push({ path: shownPath, summary: summaryOf(text), text });
    }
  }
  const pages = GUIDE.map((page) => ({
    path: page,
    title: read(page).split("\n")[0].slice(2),
    html: marked.parse(read(page)),
  }));
  return JSON.stringify({ welcome: read("playground/welcome.hoare"), shipped, pages });
}

/** @type {Set<string>} The folders of the packages that end up in the playground. */
const packages = new Set(["playground/node_modules/z3-solver"]);

/** @param {string} entry @param {Record<string, unknown>} constants @returns {Promise<string>} */
async function bundle(entry, constants = {}) {
  /** @type {esbuild.Plugin} */
  const contentPlugin = {
    name: "content",
    setup(build) {
      build.onResolve({ filter: /^content$/ }, () => ({ path: "content", namespace: "content" }));
      build.onLoad({ filter: /^content$/, namespace: "content" }, async () => ({
        contents: await content(),
        loader: "json",
      }));
    },
  };
  const { outputFiles, metafile } = await esbuild.build({
    entryPoints: [`playground/${entry}`],
    define: Object.fromEntries(
      Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]),
    ),
    plugins: [contentPlugin],
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) packages.add(folder);
  }
  return outputFiles[0].text;
}

function licences() {
  const texts = [`hoarex\n\n${read("LICENSES/MIT.txt")}`];
  for (const folder of packages) {
    const files = fs.readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
    texts.push(
      ...files.map(
        (name) => `${folder.split("node_modules/").pop()}\n\n${read(path.join(folder, name))}`,
      ),
    );
  }
  return texts.join("\n\n");
}

async function build() {
  fs.mkdirSync(out, { recursive: true });
  const z3Script = esbuild.transformSync(read(require.resolve("z3-solver/build/z3-built.js")), {
    minify: true,
  }).code;
  const BUILD = {
    hoarex: emitCompressed("hoarex.wasm.gz", wasm),
    z3: emitCompressed("z3.wasm.gz", require.resolve("z3-solver/build/z3-built.wasm")),
    z3Script: emit("z3.js", z3Script),
    languageWorker: emit("language.js", await bundle("src/workers/language.ts")),
    checkWorker: emit("check.js", await bundle("src/workers/check.ts")),
  };
  emit("main.js", await bundle("src/main.ts", { BUILD }));
  emit("style.css", await bundle("style.css"));
  emit("icon.svg", read("playground/icon.svg"));
  const page = read("playground/index.html").replace(/\{\{(.+?)\}\}/g, (_, name) => assets[name]);
  fs.writeFileSync(path.join(out, "index.html"), page);
  fs.writeFileSync(
    path.join(out, "offline.js"),
    await bundle("src/workers/offline.ts", { ASSETS: Object.values(assets) }),
  );
  fs.writeFileSync(path.join(out, "licences.txt"), licences());
}

void build();
