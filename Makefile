VERSION ?= $(shell git describe --tags 2>/dev/null || echo 0.1.0-dev)
COMMIT  ?= $(shell git rev-parse --short HEAD 2>/dev/null)
LINT    := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
IMAGE     ?= reveille
PLATFORMS ?= linux/amd64 linux/arm64 darwin/arm64
OUT       ?= bin
HELM      ?= go run helm.sh/helm/v4/cmd/helm@v4.3.2
STAMP   := -X main.version=$(VERSION) -X main.commit=$(COMMIT)
PACK    := go run ./tools/pack -version $(VERSION) -ldflags '$(STAMP)' -date $(shell git log -1 --format=%ct 2>/dev/null || date +%s)
SEEDS    ?= 5000
FIRST    ?= 0
FUZZTIME ?= 5m

.PHONY: build image dist test test-race test-peers test-ship test-asn1 test-planted soak fuzz tools lint bench

build: ## a static binary in bin/
	CGO_ENABLED=0 go build -trimpath -ldflags '$(STAMP)' -o bin/mme ./cmd/mme

image: ## a container image; needs Docker, but no base image
	$(PACK) -out $(OUT)/image -roots '$(ROOTS)' -arch "$$(docker version -f '{{.Server.Arch}}')" image
	cp deploy/image/Dockerfile $(OUT)/image
	docker build -q -t $(IMAGE) --build-arg VERSION=$(VERSION) --build-arg COMMIT=$(COMMIT) $(OUT)/image

dist: ## archives, Debian packages and checksums in bin/dist/
	$(PACK) -out $(OUT)/dist -platforms '$(PLATFORMS)' dist

test: ## needs only Go
	go test ./...

test-race: ## needs a C compiler too; it leaves out the two suites that run on one goroutine
	go test -race $$(go list ./... | grep -vE '/test/(scenario|chaos)$$')

test-peers: ## needs root and the Debian packages that .ci/run names
	test/tools/peers

test-ship: ## the image, the packages and deploy/; needs root, Docker and those packages
	HELM='$(HELM)' go test -count 1 -tags ship -timeout 20m ./test/ship

test-asn1: ## needs erlang-asn1, and TS 36.413's ASN.1 in the directory S1AP_ASN1
	S1AP_ASN1='$(abspath $(S1AP_ASN1))' go test -count 1 -tags asn1 ./test/asn1 ./internal/s1ap

test-planted: ## shows that the simulation catches faults
	go test -count 1 -tags planted -timeout 30m -run Planted -v ./test/chaos

soak: ## the simulation, from seed FIRST
	go test -count 1 -timeout 0 -run '^TestChaos$$' ./test/chaos -first $(FIRST) -seeds $(SEEDS)

fuzz: ## each target for FUZZTIME; FUZZ is a pattern that chooses among them
	test/tools/fuzz-all '$(FUZZTIME)' '$(FUZZ)'

tools: ## compiles what test-ship and lint will need, so that it can be done meanwhile
	$(HELM) version
	$(LINT) version

lint:
	go vet -tags peers,asn1,planted,ship ./...
	GOOS=darwin GOARCH=arm64 go vet -trimpath ./... # as dist compiles it, so that they share the work
	$(LINT) run

bench: ## the daemon against its targets; Linux, best as root; BENCH takes flags such as -quick
	go run ./test/bench $(BENCH)
