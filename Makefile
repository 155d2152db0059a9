GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
TESTFLAGS ?=
FUZZTIME ?= 30s
CHAOSTIME ?= 3m
CHAOSSEED ?= 1

.PHONY: build test lint generate fuzz bench chaos dist

build:
	CGO_ENABLED=0 go build -trimpath -o bin/datagate ./cmd/datagate

# Never cached: the end-to-end tests build the program, which go test cannot see.
test:
	go test -count=1 -timeout 30m -parallel 6 $(TESTFLAGS) ./...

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
