GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
APIDIFF := golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5
# The commit whose public packages other programs may have been written against.
RELEASED := 80f4500
TESTFLAGS ?=
FUZZTIME ?= 30s
CHAOSTIME ?= 3m
CHAOSSEED ?= 1

.PHONY: build test cover example apidiff lint generate fuzz bench chaos dist

build:
	CGO_ENABLED=0 go build -trimpath -o bin/datagate ./cmd/datagate

# Never cached: the end-to-end tests build the program, which go test cannot see.
test:
	go test -count=1 -timeout 30m -parallel 6 $(TESTFLAGS) ./...

# The share of all statements that the tests run, without the end-to-end suite.
cover:
	@mkdir -p bin
	@packages=$$(go list ./... | grep -v /internal/testing); \
		go test $(TESTFLAGS) -coverpkg "$$(echo $$packages | tr ' ' ,)" -coverprofile bin/cover.out $$packages \
			>bin/cover.log || { cat bin/cover.log; exit 1; }
	@go tool cover -func bin/cover.out | awk 'END { print "total:", $$NF, "of statements" }'

# A module of its own, which can reach only our public packages.
example:
	cd examples/verifydoi && go test -count=1 ./...

apidiff:
	.ci/apidiff $(APIDIFF) $(RELEASED)

lint:
	go run $(GOLANGCI_LINT) run ./...

generate:
	go generate ./...

fuzz:
	@for package in $$(go list ./... | grep -v /e2e); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			echo "$$package $$target"; \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 5s $$package || failed=1; \
		done; \
	done; test -z "$$failed"

chaos:
	CI=true go test -count=1 -timeout 0 -v -run '^TestChaos' ./internal/testing/e2e -chaos.time $(CHAOSTIME) -chaos.seed $(CHAOSSEED)

dist:
	deploy/dist.sh

bench:
	CI=true go test -exec 'taskset -c 1' -timeout 20m -run '^$$' -bench '^BenchmarkSpeed($(BENCH))' -benchtime 1x -v ./internal/testing/e2e
