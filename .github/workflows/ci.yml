name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    runs-on: ubuntu-latest
    container:
      image: python:3.11-bookworm # Debian, whose packages .ci/run installs
      options: --init # reaps the processes that the fault tests kill
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
