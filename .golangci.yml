version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - gocritic
    - gosec
    - lll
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
            - {pkg: github.com/datagate/datagate, desc: identifier imports nothing of ours}
        the-bottom-knows-nothing-above:
          files: ["**/internal/{auth,fetch,version}/*.go", "**/internal/format/*/*.go", "**/internal/store/backup/*.go", "**/wsdl/*.go", "**/verifier/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/datagate/datagate/identifier
            - github.com/datagate/datagate/internal/fetch
            - github.com/datagate/datagate/internal/format
            - github.com/datagate/datagate/verifier/internal
          deny:
            - {pkg: github.com/datagate/datagate, desc: these import only identifier and the other basics}
        manuscripts-stand-apart:
          files: ["**/internal/manuscript/**", "!$test"]
          deny:
            - {pkg: github.com/datagate/datagate/internal/catalog, desc: "manuscript, catalog and toolkit do not import each other"}
            - {pkg: github.com/datagate/datagate/internal/toolkit, desc: "manuscript, catalog and toolkit do not import each other"}
        the-catalog-stands-apart:
          files: ["**/internal/catalog/**", "!$test"]
          deny:
            - {pkg: github.com/datagate/datagate/internal/manuscript, desc: "manuscript, catalog and toolkit do not import each other"}
            - {pkg: github.com/datagate/datagate/internal/toolkit, desc: "manuscript, catalog and toolkit do not import each other"}
        the-toolkit-stands-apart:
          files: ["**/internal/toolkit/**", "!$test"]
          deny:
            - {pkg: github.com/datagate/datagate/internal/manuscript, desc: "manuscript, catalog and toolkit do not import each other"}
            - {pkg: github.com/datagate/datagate/internal/catalog, desc: "manuscript, catalog and toolkit do not import each other"}
        sources-know-no-caller:
          files: ["**/verifier/*/*.go", "**/profiles/*.go", "!$test"]
          deny:
            - {pkg: github.com/datagate/datagate/resolver, desc: a request flows from the resolver to the verifier to a source}
            - {pkg: github.com/datagate/datagate/internal/catalog, desc: the catalog is a source like any other}
            - {pkg: github.com/datagate/datagate/internal/api, desc: the wire format is above the domain}
        only-the-wiring-knows-the-web:
          files: ["$all", "!$test", "!**/internal/web/**", "!**/internal/gateway/*.go", "!**/internal/demo/*.go"]
          deny:
            - {pkg: github.com/datagate/datagate/internal/web, desc: no domain package imports web}
        only-the-wiring-knows-the-store:
          files: ["$all", "!$test", "!**/internal/{store,web,testing}/**", "!**/internal/gateway/*.go", "!**/internal/cli/**", "!**/cmd/datagate/*.go"]
          deny:
            - {pkg: github.com/datagate/datagate/internal/store, desc: a package declares the interface that it needs of the store}
        only-commands-know-the-wiring:
          files: ["$all", "!$test", "!**/internal/demo/*.go", "!**/internal/testing/**", "!**/cmd/datagate/*.go"]
          deny:
            - {pkg: github.com/datagate/datagate/internal/gateway$, desc: the wiring is on top}
    lll:
      line-length: 120
      tab-width: 1
    forbidigo:
      forbid:
        - {pattern: '^http\.(Get|Post|PostForm|Head|DefaultClient|DefaultTransport)$', msg: fetch is the only outbound client}
    gosec:
      excludes:
        - G104 # errcheck does this, and knows that a buffer cannot fail
        - G304 # reading the files that a user names is the job
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tests run programs, talk to their own servers, and assert on what follows.
      - path: (_test\.go|internal/testing/)
        linters: [errcheck, forbidigo, gosec, noctx, unparam]
      # These names are deprecated for other modules only.
      - linters: [staticcheck]
        text: 'SA1019: .*plumbing for datagate itself'

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/datagate/datagate]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
