name: Windows and macOS packages

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python -m pip install -e ".[test,package]"
      - run: python -m pytest
      - run: python packaging/build.py
      - run: python packaging/smoke_test.py
      - uses: actions/upload-artifact@v7
        with:
          name: contrl-viewer-${{ matrix.os }}
          path: dist/*.zip
          if-no-files-found: error
