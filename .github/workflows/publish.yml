name: Wheels and playground

on:
  push:
    branches: [main]
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A wheel needs the C library that it was built with, or a later one. This image has
          # glibc 2.28, so its wheel also runs on older systems, such as Gradescope's Ubuntu 22.04.
          - os: ubuntu-latest
            image: quay.io/pypa/manylinux_2_28_x86_64
          - os: macos-latest
          - os: windows-latest
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.image }}
    defaults:
      run:
        shell: bash
    env:
      MACOSX_DEPLOYMENT_TARGET: "13.3" # the oldest macOS that Z3's library runs on
    steps:
      - uses: actions/checkout@v5
      - if: ${{ !matrix.image }}
        uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - if: matrix.image
        name: Choose one of the image's Pythons, and install rustup
        run: |
          curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --profile minimal
          printf '%s\n' /opt/python/cp312-cp312/bin "$HOME/.cargo/bin" >>"$GITHUB_PATH"
      - run: rustup update stable && rustup default stable
      - run: python packaging/build_wheel.py
      - name: Install the wheel, and check the examples with it
        run: |
          python -m pip install target/wheels/*.whl
          rm -rf target/z3-* target/lib
          hoarex check examples
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: target/wheels/*.whl

  playground:
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: rustup update stable && rustup default stable
      - run: rustup target add wasm32-unknown-unknown
      - run: make playground
      - uses: actions/upload-pages-artifact@v4
        with:
          path: target/playground
      - id: deploy
        uses: actions/deploy-pages@v4
