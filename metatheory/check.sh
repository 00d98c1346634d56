#!/usr/bin/env bash
# Compiles the proofs under target/. Fails if a theorem assumes more than the two axioms below.
set -euo pipefail
cd "$(dirname "$0")"
build=../target/metatheory
allowed='^(Classical_Prop\.)?classic '
allowed+='|^(FunctionalExtensionality\.)?functional_extensionality_dep '

if grep -nwE 'Admitted|admit|Axioms?|Parameters?|Conjectures?|Unset' ./*.v; then
  echo 'A proof may not assume anything.' >&2
  exit 1
fi

rm -rf "$build"
mkdir -p "$build"
cp ./*.v "$build"
cd "$build"
read -ra files <<<"$(coqdep -Q . Hoarex -sort ./*.v)"
for file in "${files[@]}"; do
  coqc -Q . Hoarex "$file"
done

for file in "${files[@]}"; do
  module=$(basename "$file" .v)
  echo "From Hoarex Require $module."
  sed -nE "s/^ *Theorem (\w+).*/Print Assumptions $module.\1./p" "$file"
done >Audit.v
coqc -Q . Hoarex Audit.v >assumptions.txt

# An assumption's type goes on in indented lines.
harmless='^ |^Axioms: $|^Closed under the global context $'
if sed 's/$/ /' assumptions.txt | grep -vE "$harmless|$allowed"; then
  echo 'A theorem rests on the assumptions above.' >&2
  exit 1
fi
echo "$(grep -c '^Print' Audit.v) theorems are proved."
