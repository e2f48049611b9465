# make demo          runs a few searches of the files in examples/
# make test          runs the unit tests and tests/*.bats, or only TESTS='FILE...';
#                    SCRIPTS='FILE...' narrows the bats files alone
# make test-units    runs the unit tests alone, or only UNITS='NAME...'
# make test-release  runs the slow tests: installing, packaging, Snakemake, cutadapt and EMBOSS
# make generate      rewrites the parts of the man page and completions that list the options

UNITS ?= $(patsubst tests/unit/%_test.c,%,$(wildcard tests/unit/*_test.c))
UNIT_TESTS := $(UNITS:%=$(BUILD)/tests/unit/%_test)
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out %_test.c,$(wildcard tests/unit/*.c)))
SCRIPTS ?= $(wildcard tests/*.bats)
TESTS ?= $(SCRIPTS) $(UNIT_TESTS)
GENERATOR = $(BUILD)/tools/generate
GENERATED = man/dnagrep.1 completions/dnagrep.bash completions/_dnagrep completions/dnagrep.fish
SNAKEMAKE = $(BUILD)/snakemake/bin/snakemake
UNDER_TEST = DNAGREP='$(abspath $(PROGRAM))' DNAGREP_GENERATOR='$(abspath $(GENERATOR))'

.PHONY: demo test test-units test-release generate

demo: $(PROGRAM)
	@$(UNDER_TEST) examples/demo

test: $(PROGRAM) $(GENERATOR) $(filter $(UNIT_TESTS),$(TESTS))
	@$(UNDER_TEST) tests/run $(TESTS)

test-units: $(UNIT_TESTS)
	@tests/run $^

test-release: $(PROGRAM) $(SNAKEMAKE)
	@$(UNDER_TEST) PATH="$(abspath $(dir $(SNAKEMAKE))):$$PATH" tests/run tests/release/*.bats

# From PyPI, because Debian's package brings cloud libraries that take minutes to install.
$(SNAKEMAKE):
	python3 -m venv $(BUILD)/snakemake
	$(@D)/pip install --quiet --no-compile --disable-pip-version-check 'snakemake~=9.27'

$(BUILD)/libsupport.a: $(UNIT_SUPPORT)

$(BUILD)/tests/unit/%_test: $(BUILD)/tests/unit/%_test.o $(BUILD)/libsupport.a $(INTERNAL_ARCHIVES)
	$(LINK) $(link_flags_$*)

# That test's oracle is iconv, which is a library of its own on macOS.
link_flags_unicode = $(if $(MACOS),-liconv)

# That test stands in for the allocator, and writes its inputs in each compression that is present.
WRAPPED = malloc calloc aligned_alloc realloc free pthread_create
link_flags_no_memory = $(if $(MACOS),,$(WRAPPED:%=-Xlinker --wrap=%))
$(BUILD)/tests/unit/no_memory_test.o: $(BUILD)/link.stamp
source_flags_tests/unit/no_memory_test.c = $(PRESENT:%=-DWITH_%)

$(GENERATOR): $(GENERATOR).o $(INTERNAL_ARCHIVES)
	$(LINK)

generate: $(GENERATOR)
	@set -e; for file in $(GENERATED); do \
		$(GENERATOR) <$$file >$(BUILD)/generated; cp $(BUILD)/generated $$file; done
