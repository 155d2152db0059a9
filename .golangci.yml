version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - gosec
    - misspell
    - nilerr
    - noctx
    - nolintlint
    - revive
    - rowserrcheck
    - sloglint
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      rules:
        identifier-is-pure:
          files: ["**/identifier/*.go", "!$test"]
          deny:
            - pkg: github.com/datagate/datagate
              desc: identifier imports nothing of ours
        requests-flow-one-way:
          files: ["**/profiles/**", "**/resolver/**", "**/verifier/**", "**/wsdl/**", "!$test"]
          deny:
            - pkg: github.com/datagate/datagate/internal/web
              desc: no domain package imports web
            - pkg: github.com/datagate/datagate/internal/store
              desc: a package declares the interface that it needs of the store
    gosec:
      excludes:
        - G104 # errcheck does this, and knows that a buffer cannot fail
        - G304 # reading the files that a user names is the job
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tests run programs, talk to their own servers, and assert on what follows.
      - path: (_test\.go|internal/testenv/)
        linters: [errcheck, gosec, noctx, unparam]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/datagate/datagate]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
