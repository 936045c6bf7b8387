//! The `mandel` command.

fn main() -> std::process::ExitCode {
    mandel::run_command_line()
}
