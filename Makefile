PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
PACKAGING := resources/packaging
NEED := bash $(PACKAGING)/system-packages.sh
# ./... leaves out testdata folders.
ALL_CODE := ./... ./resources/testdata/outside
LINT_VERSION := v2.15.0
LINT := bin/tools/$(LINT_VERSION)/golangci-lint
HAS_DISPLAY := $(or $(DISPLAY),$(WAYLAND_DISPLAY),$(filter-out Linux,$(shell uname)))

.PHONY: run example build window cli test race lint vet docs bench install uninstall package clean

run: $(if $(HAS_DISPLAY),build,example)
ifneq ($(HAS_DISPLAY),)
	bin/braid
endif

example: cli
	@$(if $(HAS_DISPLAY),,echo "There is no display, so Braid runs its example without the window.")
	@test -f example/study.toml || bin/braid-cli demo example
	bin/braid-cli run connica example/study.toml --out example/results/connica --overwrite
	bin/braid-cli export example/results/connica --out example/figures
	bin/braid-cli report example/results/connica --out example/report.html
	@echo "The figures are in $(CURDIR)/example/figures, and a report is in $(CURDIR)/example/report.html."

build: window cli

window:
	@$(NEED) window
	@test -f bin/braid || echo "Building the window; the first time takes a few minutes."
	go build -o bin/braid ./cmd/braid

cli:
	CGO_ENABLED=0 go build -o bin/braid-cli ./cmd/braid-cli

# The ci tag swaps OpenGL and GTK for Fyne's test driver; one test clicks the real window.
test: window
	@$(NEED) test || echo "Tests that need the missing packages will be skipped."
	BRAID_CACHE=off BRAID_WINDOW="$(CURDIR)/bin/braid" go test -tags ci -timeout 30m ./...

race:
	BRAID_CACHE=off go test -race -short -tags ci -timeout 60m ./...

lint: $(LINT)
	@$(NEED) window
	$(LINT) run --build-tags ci $(ALL_CODE)
	$(LINT) run ./app/ui/... ./cmd/braid/...

$(LINT):
	GOBIN="$(CURDIR)/$(dir $(LINT))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

vet:
	@$(NEED) window
	go vet $(ALL_CODE)
	go vet -tags ci $(ALL_CODE)

docs:
	go test ./app/cli -run TestGeneratedPagesAreCurrent -update

bench: cli
	@$(NEED) bench
	/usr/bin/python3 -B app/pipeline/testdata/bench/bench.py bin/braid-cli $(BENCH)

install: build
	bash $(PACKAGING)/install.sh bin "$(DESTDIR)" "$(PREFIX)"

uninstall:
	cd "$(DESTDIR)$(PREFIX)" && rm -rf bin/braid bin/braid-cli share/doc/braid share/applications/braid.desktop share/icons/hicolor/256x256/apps/braid.png

package: build
	@$(NEED) package
	bash $(PACKAGING)/package.sh $(TARGETS)

clean:
	rm -rf bin dist
