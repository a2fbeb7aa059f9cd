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

  image:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: docker build --tag lothive .
      - name: Solve as the chart runs it, with the warmed search and with CBC
        run: |
          docker run --rm --interactive --read-only --tmpfs /tmp:mode=1777 --network none --cap-drop ALL \
            --security-opt no-new-privileges --env NUMBA_DEBUG_CACHE=1 --entrypoint sh lothive -eux <<'END'
          test "$(id -u)" != 0
          lothive init plant.json
          lothive solve plant.json --time-limit 5 --output plan.json > log
          grep -q 'data loaded' log
          if grep 'data saved' log; then exit 1; fi
          lothive check plant.json plan.json
          lothive solve plant.json --method rounding --solver cbc --time-limit 60 --output cbc.json
          grep '"stopped_by"' cbc.json | grep -v fallback
          END
      - run: docker run --rm lothive --version
      - run: docker compose config --quiet
