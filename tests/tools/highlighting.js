// Runs the VS Code grammar on the engine that VS Code uses.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const oniguruma = require("vscode-oniguruma");
const { Registry } = require("vscode-textmate");

(async () => {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const loadGrammar = async () => require("../../editors/vscode/syntaxes/hoarex.json");
  const grammar = await new Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar }).loadGrammar("source.hoarex");
  const line = "theorem größe: { done } x : [ true ~> x' = 'a' ] { x1 > 0 } by While*(1) // note";
  const scopes = new Map(grammar.tokenizeLine(line, null).tokens.map((t) => [line.slice(t.startIndex, t.endIndex).trim(), t.scopes.at(-1)]));
  assert.equal(scopes.get("größe"), "entity.name.function.hoarex");
  assert.equal(scopes.get("x'"), "source.hoarex");
  assert.equal(scopes.get("'a'"), "constant.character.hoarex");
  assert.equal(scopes.get("While*"), "support.function.rule.hoarex");
  assert.equal(scopes.get("// note"), "comment.line.double-slash.hoarex");
})();
