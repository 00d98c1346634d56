const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  { ignores: ["target", "fuzz", "**/node_modules"] },
  js.configs.recommended,
  { languageOptions: { sourceType: "commonjs", globals: { ...globals.node, ...globals.browser } } },
];
