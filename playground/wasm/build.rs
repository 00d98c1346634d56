fn main() {
    // This stack is larger than the browser's call stack. So a deep recursion hits the browser's
    // limit first, which raises an exception that the page can report.
    if std::env::var("CARGO_CFG_TARGET_FAMILY").as_deref() == Ok("wasm") {
        println!("cargo::rustc-link-arg=-zstack-size={}", 16 << 20);
    }
}
