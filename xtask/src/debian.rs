//! The Debian packages that builds for other systems need.

use std::env;

use anyhow::{Result, ensure};

/// Its name, and a program on `PATH` or a file that shows that it is there.
pub type Package = (&'static str, &'static str);

/// Debian's Rust comes with the source of the standard library, and so reaches any target.
pub const RUST: [Package; 3] = [
    ("rustc-web", "/usr/share/doc/rustc-web"),
    ("cargo-web", "/usr/share/doc/cargo-web"),
    ("rust-web-src", RUST_LIBRARY),
];
pub const RUST_LIBRARY: &str = "/usr/lib/rustlib/src/rust/library";
pub const MINGW: Package = ("gcc-mingw-w64-x86-64-win32", "x86_64-w64-mingw32-gcc");
pub const ARM_GCC: Package = ("gcc-aarch64-linux-gnu", "aarch64-linux-gnu-gcc");
pub const ARM_LIBC: Package = ("libc6-dev-arm64-cross", "/usr/aarch64-linux-gnu/lib/libc.so");
pub const QEMU: Package = ("qemu-user", "qemu-aarch64");
/// With a display, and software OpenGL for the editor.
pub const WINE: [Package; 5] = [
    ("wine", "wine"),
    ("wine64", "/usr/lib/wine/wine64"),
    ("xvfb", "xvfb-run"),
    ("xauth", "xauth"),
    ("libgl1", "/usr/lib/x86_64-linux-gnu/libGL.so.1"),
];

/// On `PATH`, unless it is a whole path.
pub fn is_found(file: &str) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(file).exists())
}

/// Names all that are missing at once.
pub fn require(packages: &[Package]) -> Result<()> {
    let mut missing = Vec::new();
    for (name, sign) in packages {
        if !is_found(sign) && !missing.contains(name) {
            missing.push(*name);
        }
    }
    ensure!(
        missing.is_empty(),
        "packages are missing. On Debian 12, run:\n\n    sudo apt-get install --no-install-recommends {}",
        missing.join(" ")
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_missing_package_is_named_once() {
        let (present, first, second) = (("here", "."), ("first", "no-such-program"), ("second", "/no/such/file"));
        assert!(require(&[present]).is_ok());
        let error = require(&[first, present, second, first]).unwrap_err().to_string();
        assert!(error.ends_with("install --no-install-recommends first second"), "{error}");
    }
}
