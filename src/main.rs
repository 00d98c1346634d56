//! The `hoarex` program. All of it is in the library.

/// It serves Z3 too, whose start is mostly allocation.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    hoarex::main()
}
