#!/usr/bin/env bash
# Tests hoarex, as its wheel installs it, together with other programs.
# What those programs draw is left in target/tools.
set -euo pipefail
out="$PWD/target/tools"
rm -rf "$out"
mkdir -p "$out"

# The other tests use what this installs.
the_gradescope_setup_installs_the_wheel() {
  python3 -m venv "$out/venv"
  PATH="$out/venv/bin:$PATH"
  mkdir -p "$out/autograder/source"
  cp target/wheels/*.whl "$out/autograder/source"
  AUTOGRADER="$out/autograder" docs/teaching/gradescope/setup.sh >/dev/null
  ldd "$out/venv/bin/hoarex" | grep -F "=> $out/venv/bin/../lib/hoarex/libz3" >/dev/null
  env -i "$out/venv/bin/hoarex" check examples >/dev/null
}

the_crate_has_all_that_it_needs() {
  cargo package --quiet --locked --allow-dirty --package hoarex
}

the_playground_works() {
  node tests/tools/playground/run.js target/playground "$out"
}

helix_edits_a_proof() {
  tests/tools/helix.sh "$out"
}

vscode_edits_a_proof() {
  node tests/tools/vscode.js "$out/hoarex.vsix" "$out"
}

typesets() {
  pdflatex -interaction=nonstopmode -halt-on-error -output-directory "$out" "$1" >/dev/null \
    || { tail -20 "${1%.tex}.log"; return 1; }
  if grep -E '^Overfull|Missing character' "${1%.tex}.log"; then echo "in $1"; return 1; fi
}

latex_fits_the_page() {
  for file in examples/*/*.hoare exercises/{7,8}_*.hoare \
    tests/mistakes/{holes,outline,traces}.hoare tests/tools/awkward.hoare; do
    name="$out/$(basename "$file" .hoare)"
    hoarex render "$file" --to latex -o "$name.tex"
    typesets "$name.tex"
    {
      printf '%s\n' '\documentclass{article}\usepackage{amsmath,amssymb,ebproof}\begin{document}'
      hoarex render "$file" --to latex --fragment
      printf '%s\n' '\end{document}'
    } >"$name-fragment.tex"
    typesets "$name-fragment.tex"
  done
  pdftotext "$out/awkward.pdf" - | grep -F 'größe_1' >/dev/null
}

the_page_works_in_a_browser() {
  hoarex render docs/tour.hoare --to html -o "$out/tour.html"
  node tests/tools/browser.js "$out/tour.html" "$out"
}

neovim_edits_a_proof() {
  XDG_CACHE_HOME="$out" XDG_STATE_HOME="$out" \
    nvim --headless -i NONE -n -u packaging/editors/neovim.lua "$out/proof.hoare" \
    -c 'luafile tests/tools/neovim.lua'
}

the_extension_highlights_and_packages() {
  node tests/tools/highlighting.js
  (cd packaging/editors/vscode && npm run --silent package -- --out "$out/hoarex.vsix" >/dev/null)
  python3 -m zipfile -l "$out/hoarex.vsix" | grep -F vscode-languageclient/package.json >/dev/null
}

another_solver_reads_the_queries() {
  hoarex check --smt "$out/queries" examples/textbook examples/rules tests/tools/awkward.hoare \
    >/dev/null || true
  for query in "$out"/queries/*.smt2; do cvc5 --quiet --parse-only "$query"; done
  [ "$(cvc5 --quiet "$out"/queries/*-conseq-0001.smt2)" = unsat ]
}

the_gradescope_script_grades() {
  mkdir -p "$out"/autograder/{source,submission,results}
  cp docs/teaching/sheet.hoare "$out/autograder/source"
  AUTOGRADER="$out/autograder" docs/teaching/gradescope/run_autograder
  grep -q '"score": 0' "$out/autograder/results/results.json"
  cp docs/teaching/submissions/good.hoare "$out/autograder/submission/my answers.hoare"
  mkdir "$out/autograder/submission/.ipynb_checkpoints"
  cp docs/teaching/sheet.hoare "$out/autograder/submission/.ipynb_checkpoints/my answers.hoare"
  ln -s ../source/sheet.hoare "$out/autograder/submission/link.hoare"
  AUTOGRADER="$out/autograder" docs/teaching/gradescope/run_autograder
  grep -q '"score": 10' "$out/autograder/results/results.json"
  cp docs/teaching/submissions/flawed.hoare "$out/autograder/submission"
  AUTOGRADER="$out/autograder" docs/teaching/gradescope/run_autograder
  grep -q 'Submit exactly one file' "$out/autograder/results/results.json"
}

tests=(
  the_gradescope_setup_installs_the_wheel
  the_crate_has_all_that_it_needs
  latex_fits_the_page
  the_page_works_in_a_browser
  the_playground_works
  neovim_edits_a_proof
  helix_edits_a_proof
  the_extension_highlights_and_packages
  vscode_edits_a_proof
  another_solver_reads_the_queries
  the_gradescope_script_grades
)
for test in "${tests[@]}"; do
  "$test"
  echo "test $test ... ok"
done
