//! Tests that a claim's status does not depend on which claims were checked before it.

use crate::explain::load;
use crate::host::{Engine, with_solver};
use crate::language::resolve::{ClaimId, Module};
use crate::prove::check_claims;
use crate::solve::Solver;
use crate::text::Source;
use crate::trusted::kernel::Status;

/// A claim's status, and the quantified queries that its conditions sent to Z3.
#[derive(Debug, PartialEq)]
struct Record {
    status: Status,
    hard_queries: Vec<String>,
}

/// Checks the claims and what they rest on, and gives a record of each.
fn records(module: &Module, claims: &[ClaimId], solver: &mut Solver) -> Vec<Record> {
    solver.log = Some(Vec::new());
    let part = module.part(claims.iter().filter_map(|&claim| module.claim_symbols[claim]));
    let outcomes = check_claims(module, &part, solver, false, &|_| ());
    let log = solver.log.take().unwrap();
    let record = |&claim: &ClaimId| {
        let heading = format!("; claim: {}\n; purpose: a part", module.claims[claim].name);
        let is_hard = |query: &&String| query.starts_with(&heading) && query.contains("(forall ");
        Record {
            status: outcomes[claim].verdict.status(),
            hard_queries: log.iter().filter(is_hard).cloned().collect(),
        }
    };
    claims.iter().map(record).collect()
}

#[test]
fn the_examples_fare_the_same_shuffled_repeated_and_one_claim_at_a_time() {
    let paths = walkdir::WalkDir::new("examples")
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let (mut engine, options, mut random) =
        (Engine::default(), crate::Options::default(), fastrand::Rng::with_seed(1));
    let mut paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "hoare"))
        .collect();
    // Few conditions of the examples are hard enough to reach Z3 with their quantifiers.
    paths.extend(["tests/hints/arrays.hoare", "tests/hints/witnesses.hoare"].map(Into::into));
    random.shuffle(&mut paths);
    let mut hard_queries = 0;
    for path in paths {
        let source = Source::new(&std::fs::read_to_string(&path).unwrap());
        let source = crate::host::with_imports_beside(source, &path);
        let in_order = |solver: &mut Solver| {
            let module = load(&source, solver).0;
            let claims: Vec<ClaimId> =
                module.claims.keys().filter(|&claim| module.is_own(claim)).collect();
            let records = records(&module, &claims, solver);
            claims.into_iter().zip(records).collect::<Vec<_>>()
        };
        let mut expected = with_solver(&mut Engine::default(), &options, in_order).unwrap();
        random.shuffle(&mut expected);
        // This thread builds its terms in another order, and this Z3 has seen the other files.
        let one_at_a_time = |solver: &mut Solver| {
            let module = load(&source, solver).0;
            for (claim, record) in &expected {
                let name = &module.claims[*claim].name;
                assert_eq!(
                    records(&module, &[*claim], solver)[0],
                    *record,
                    "{name} in {}",
                    path.display()
                );
                hard_queries += record.hard_queries.len();
            }
        };
        with_solver(&mut engine, &options, one_at_a_time).unwrap();
    }
    assert!(hard_queries > 20, "{hard_queries}");
}
