// Runs the VS Code grammar on the engine that VS Code uses.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const oniguruma = require("vscode-oniguruma");
const { Registry } = require("vscode-textmate");

(async () => {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const loadGrammar = async () => require("../../packaging/editors/vscode/syntaxes/hoarex.json");
  const grammar = await new Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar,
  }).loadGrammar("source.hoarex");
  const line = "theorem größe: { done } x : [ true ~> x' = 'a' ] { x1 > 0 } by While*(1) // note";
  const scopesOf = (line) =>
    new Map(
      grammar
        .tokenizeLine(line, null)
        .tokens.map((t) => [line.slice(t.startIndex, t.endIndex).trim(), t.scopes.at(-1)]),
    );
  const scopes = scopesOf(line);
  assert.equal(scopes.get("größe"), "entity.name.function.hoarex");
  assert.equal(scopes.get("x'"), "source.hoarex");
  assert.equal(scopes.get("'a'"), "constant.character.hoarex");
  assert.equal(scopes.get("While*"), "support.function.rule.hoarex");
  assert.equal(scopes.get("// note"), "comment.line.double-slash.hoarex");
  assert.equal(scopesOf("for i := 1 to n do skip end").get("to"), "keyword.control.hoarex");
  assert.equal(scopesOf("to := 1").get("to"), "source.hoarex");
  assert.equal(scopesOf('import "a.hoare"').get('"a.hoare"'), "string.quoted.double.hoarex");
  assert.equal(scopesOf("rule Twice(c: program)").get("Twice"), "entity.name.function.hoarex");
})();
