# make bench       runs the benchmark, or only BENCH='SECTION...'; see `python3 -m bench --help`
# make bench-docs  writes the saved results into docs/performance.md, and draws its chart

PYTHON ?= python3

.PHONY: bench bench-docs

bench: $(PROGRAM)
	@DNAGREP='$(abspath $(PROGRAM))' $(PYTHON) -m bench $(BENCH)

bench-docs:
	@$(PYTHON) -m bench --docs
