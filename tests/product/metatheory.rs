//! The kernel has no rule that `metatheory/` does not prove. `make metatheory` checks the proofs.

use crate::support::{files, read};

#[test]
fn each_rule_of_the_kernel_has_a_theorem_of_its_name() {
    let proofs: String = files("metatheory", "v").iter().map(read).collect();
    let theorems: Vec<_> = proofs
        .lines()
        .filter_map(|line| line.trim().strip_prefix("Theorem ")?.split(' ').next())
        .collect();

    let kernel = read("src/trusted/kernel/rule.rs");
    let variants = kernel.split_once("pub enum Rule {").unwrap().1.split_once("\n}").unwrap().0;
    let names = variants
        .lines()
        .filter_map(|line| line.trim().split(|c: char| !c.is_alphanumeric()).next());
    let rules: Vec<_> = names.filter(|name| !name.is_empty()).collect();
    assert!(rules.contains(&"Spec") && rules.contains(&"Restate"), "{rules:?}");

    let others = ["WhileTotal", "WhileLexicographic", "Induction", "Procedures", "Verdict"];
    for rule in rules.iter().chain(&others) {
        assert!(theorems.contains(rule), "metatheory/ has no theorem {rule}");
    }
}
