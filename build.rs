fn main() {
    // The macro that embeds migrations cannot tell Cargo to watch them.
    println!("cargo::rerun-if-changed=migrations");
}
