name: Test

on:
  push:
  pull_request:
  schedule:
    # Home Assistant has a release every month.
    - cron: "17 4 10 * *"

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # Root may install Mosquitto and make a network namespace. Ubuntu's Chromium is a snap.
      - run: sudo env "PATH=$PATH" "CHROMIUM=$(command -v google-chrome)" scripts/test

  hassfest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: home-assistant/actions/hassfest@master

  hacs:
    runs-on: ubuntu-latest
    steps:
      - uses: hacs/action@main
        with:
          category: integration
