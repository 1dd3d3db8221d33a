//! Damaged copies of a valid input, for the parsers.

const TROUBLE: [&[u8]; 16] = [
    b"=",
    b"#",
    b"\n",
    b"\0",
    b"\xff",
    b"-",
    b"e",
    b".",
    b",",
    b"\"",
    b"inf",
    b"nan",
    b"1e39",
    b"99999999999999999999",
    "−∞".as_bytes(),
    "İ♭".as_bytes(),
];

/// An endless, seeded series, each with a few cuts, repeats, changed bytes or troublesome insertions.
pub(crate) fn mangled_copies(valid: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(valid.len() as u64);
    std::iter::repeat_with(move || {
        let mut bytes = valid.to_vec();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=bytes.len());
            let span = start..bytes.len().min(start + random.usize(..6));
            let replacement = match random.usize(..5) {
                0 => Vec::new(),
                1 => bytes[span.clone()].repeat(2),
                2 => vec![random.u8(..)],
                3 => vec![random.u8(b'0'..=b'9')],
                _ => TROUBLE[random.usize(..TROUBLE.len())].to_vec(),
            };
            bytes.splice(span, replacement);
        }
        bytes
    })
}
