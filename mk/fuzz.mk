# `make fuzz` runs each tests/fuzz/NAME_fuzz.c under libFuzzer, ASan and UBSan for FUZZ_SECONDS;
# FUZZ='NAME...' picks some. `make fuzz-build` only builds them. Corpus and findings stay in
# FUZZ_BUILD; to replay a finding, give its path to $(FUZZ_BUILD)/tests/fuzz/NAME_fuzz.
#
# `make fuzz-seeds CC=clang` runs each target once on each of its seeds. That needs no coverage, so
# it uses the objects of BUILD, with whatever sanitizers CFLAGS gives them.

FUZZ ?= $(patsubst tests/fuzz/%_fuzz.c,%,$(wildcard tests/fuzz/*_fuzz.c))
FUZZ_SECONDS ?= 300
FUZZ_CC ?= clang
FUZZ_BUILD ?= build/fuzz
FUZZ_OPTIONS ?= -max_len=4096 -timeout=10
FUZZ_CFLAGS = -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
FUZZ_RUNS = $(FUZZ:%=fuzz-run-%)
SEED_RUNS = $(FUZZ:%=fuzz-seeds-%)

.PHONY: fuzz fuzz-build fuzz-seeds $(FUZZ_RUNS) $(SEED_RUNS)

fuzz: $(FUZZ_RUNS)

fuzz-build:
	@$(MAKE) --no-print-directory BUILD=$(FUZZ_BUILD) CC=$(FUZZ_CC) CFLAGS='$(FUZZ_CFLAGS)' \
		$(FUZZ:%=$(FUZZ_BUILD)/tests/fuzz/%_fuzz)

$(FUZZ_RUNS): fuzz-run-%: fuzz-build
	@mkdir -p $(FUZZ_BUILD)/corpus/$* $(FUZZ_BUILD)/findings
	$(FUZZ_BUILD)/tests/fuzz/$*_fuzz -max_total_time=$(FUZZ_SECONDS) $(FUZZ_OPTIONS) \
		-artifact_prefix=$(FUZZ_BUILD)/findings/$*- \
		$(FUZZ_BUILD)/corpus/$* $(wildcard tests/fuzz/seeds/$*)

fuzz-seeds: $(SEED_RUNS)

# A target with no seeds gets the pattern itself, which is no file, and so fails.
$(SEED_RUNS): fuzz-seeds-%: $(BUILD)/tests/fuzz/%_fuzz
	@$< -timeout=60 -artifact_prefix=$<- tests/fuzz/seeds/$*/* 2>$<.log || { cat $<.log; exit 1; }
	@echo "$*_fuzz: $$(grep -c '^Executed ' $<.log) seeds"

$(BUILD)/tests/fuzz/%_fuzz: $(BUILD)/tests/fuzz/%_fuzz.o $(BUILD)/libsupport.a $(INTERNAL_ARCHIVES)
	$(LINK) -fsanitize=fuzzer

-include $(wildcard $(BUILD)/tests/fuzz/*.d)
