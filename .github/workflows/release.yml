# A tag such as v0.2.0 makes a release with the three archives, and publishes the page on GitHub Pages.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest that is offered, as the program needs the C library that it was built with, or a later one.
          - { system: linux, os: ubuntu-22.04 }
          - { system: windows, os: ubuntu-24.04 }
          - { system: macos, os: macos-14 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - name: The tag must be the crate's version
        run: grep -qxF "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - run: rustup toolchain install 1.95 --profile minimal && rustup override set 1.95
      - run: scripts/package ${{ matrix.system }}
      - uses: actions/upload-artifact@v4
        with:
          name: archive-${{ matrix.system }}
          path: target/archives/murmur-*
          if-no-files-found: error

  release:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: archive-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes murmur-*
        env:
          GH_TOKEN: ${{ github.token }}

  site:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup override set 1.95
      - run: sudo apt-get update && sudo apt-get install -y libdeflate-tools
      - run: scripts/web --out site
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site

  publish-site:
    needs: [release, site]
    runs-on: ubuntu-24.04
    environment: github-pages
    permissions:
      pages: write
      id-token: write
    steps:
      - uses: actions/deploy-pages@v4
