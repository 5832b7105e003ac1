name: Windows

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test-and-build:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install libreoffice-fresh --no-progress -y
      - run: Add-Content $env:GITHUB_PATH "$env:ProgramFiles\LibreOffice\program"
      - run: python bootstrap.py test
        env:
          SUNQUOTE_TEST_FORMULAS: "1" # without LibreOffice, fail rather than skip
      - run: choco install nsis --no-progress -y
      - run: python bootstrap.py build
      - run: dist\windows\SunQuote\sunquote-cli.exe selftest --report dist\selftest.json
      - uses: actions/upload-artifact@v4
        with:
          name: SunQuote
          path: |
            dist/SunQuote-*
            dist/selftest.json
