fn main() {
    #[cfg(target_os = "linux")]
    test_host::run(std::env::args().nth(1));
}
