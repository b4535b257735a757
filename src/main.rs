fn main() -> std::process::ExitCode {
    fuelcase::main()
}
