//! Routes C++'s registration of exit handlers to `__wrap___cxa_atexit` in `src/lib.rs`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg=-Wl,--wrap=__cxa_atexit");
    }
}
