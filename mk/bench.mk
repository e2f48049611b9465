# make bench       runs the benchmark, or only BENCH='SECTION...'; see `python3 -m bench --help`
# make bench-docs  writes the saved results into docs/performance.md, and draws its chart
# make costs       measures the planner's constants again

.PHONY: bench bench-docs costs

costs: $(BUILD)/tools/costs
	@$<

$(BUILD)/tools/costs: $(BUILD)/tools/costs.o $(INTERNAL_ARCHIVES)
	$(LINK)

bench: $(PROGRAM)
	@DNAGREP='$(abspath $(PROGRAM))' $(PYTHON) -m bench $(BENCH)

bench-docs:
	@$(PYTHON) -m bench --docs
