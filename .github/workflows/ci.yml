name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          # The last is the default. 3.10 is for the tests on Ubuntu 22.04's libraries.
          python-version: |
            3.10
            3.11
          cache: pip
          cache-dependency-path: |
            setup.py
            .ci/humble.txt
      - run: .ci/run
