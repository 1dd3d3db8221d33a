name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup default 1.95 && rustup component add rustfmt clippy
      - run: bash .ci/run

  archive:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A plugin needs the C library that it was built with, or a later one.
          - os: ubuntu-latest
            container: rust:1.95-bookworm
            rust: "1.95"
            target: x86_64-unknown-linux-gnu
          # The same kind of build as is tried under Wine.
          - os: windows-latest
            rust: 1.95-x86_64-pc-windows-gnu
            target: x86_64-pc-windows-gnu
          - os: macos-latest
            rust: "1.95"
            target: universal-apple-darwin
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup default ${{ matrix.rust }}
      - if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - run: cargo test --workspace
      - run: cargo xtask dist --target ${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: aliquot-${{ matrix.target }}
          path: target/dist/*.zip
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [checks, archive]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
      TAG: ${{ github.ref_name }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - name: Check that the tag names the version that was built
        run: ls "aliquot-${TAG#v}"-{linux-x86_64,windows-x86_64,macos-universal}.zip
      - name: Attach the archives
        run: |
          notes="Unpack the archive for your computer, and read INSTALL.txt in it."
          gh release view "$TAG" >/dev/null 2>&1 || gh release create "$TAG" --verify-tag --title "Aliquot ${TAG#v}" --notes "$notes"
          gh release upload "$TAG" aliquot-*.zip --clobber
