#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = hoarex::Options::default();
    options.timeout = std::time::Duration::from_millis(20);
    options.lenient = bytes.len().is_multiple_of(2);
    let report = hoarex::check(bytes, &options);
    let has_error = report.diagnostics.iter().any(|diagnostic| diagnostic.severity == "error");
    assert_eq!(has_error, report.exit_status() != 0, "the summary contradicts the diagnostics");
});
