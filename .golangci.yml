version: "2"

run:
  build-tags: [peers, asn1, ship]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - thelper
    - unconvert
    - unparam
    - usetesting
  settings:
    misspell:
      locale: UK
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
      # These are the bodies of subtests. As helpers they would hide the line that failed.
      - {linters: [thelper], source: 'forEachEnding\(t, func|, o operator\) \{'}

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [reveille]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
