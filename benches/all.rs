fn main() {
    aliquot::run_benchmarks();
}
