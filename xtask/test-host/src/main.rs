fn main() {
    #[cfg(any(target_os = "linux", windows))]
    test_host::run(&Vec::from_iter(std::env::args().skip(1)));
}
