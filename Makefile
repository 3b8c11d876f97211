VERSION ?= $(shell git describe --tags 2>/dev/null || echo 0.1.0-dev)
COMMIT  ?= $(shell git rev-parse --short HEAD 2>/dev/null)
LINT    := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
S1AP_ASN1 ?= ../shared/asn1

.PHONY: build test test-race test-peers test-asn1 lint bench

build: ## a static binary in bin/
	CGO_ENABLED=0 go build -trimpath -ldflags '-X main.version=$(VERSION) -X main.commit=$(COMMIT)' -o bin/mme ./cmd/mme

test: ## needs only Go
	go test ./...

test-race: ## needs a C compiler too
	go test -race ./...

test-peers: ## needs root and the Debian packages that .ci/run names
	go test -tags peers -p 1 -timeout 15m ./...

test-asn1: ## needs erlang-asn1, and TS 36.413's ASN.1 in the directory S1AP_ASN1
	S1AP_ASN1='$(abspath $(S1AP_ASN1))' go test -count 1 -tags asn1 ./test/asn1 ./internal/s1ap

lint:
	go vet -tags peers,asn1 ./...
	GOOS=darwin GOARCH=arm64 go vet ./...
	$(LINT) run

bench: ## the daemon against its targets; Linux, best as root; BENCH takes flags such as -quick
	go run ./test/bench $(BENCH)
