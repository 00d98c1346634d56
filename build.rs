use std::env;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A Z3 that is not installed has to be found at run time too.
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    // A wheel has it somewhere else than where it is now.
    println!("cargo::rerun-if-env-changed=HOAREX_RPATH");
    let folder = env::var("HOAREX_RPATH").or_else(|_| env::var("Z3_LIBRARY_PATH_OVERRIDE"));
    if let (Ok(folder), Ok(_)) = (folder, env::var("CARGO_CFG_UNIX")) {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
    let out = env::var("OUT_DIR")?;
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .set_out_dir(out)
        .process_dir("grammar")
}
