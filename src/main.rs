//! The `qosgame` command.

mod cli;

fn main() {
    let status = cli::run(std::env::args_os());
    // HiGHS may still be running past its time limit, and would crash in C++'s exit handlers.
    // SAFETY: all output is flushed, and `_exit` has no other conditions.
    unsafe { libc::_exit(status) }
}
