# `make tidy` runs clang-tidy on every C file: those of absent libraries' stand-ins too, and each
# kernel for each of this machine's instruction sets.

TIDY = clang-tidy --quiet $* -- $(PROJECT_FLAGS) $(LIBRARY_FLAGS) $(ABOUT) -fno-caret-diagnostics
TIDY_PLAIN = $(addprefix tidy/,$(filter-out $(KERNELS), \
	$(wildcard src/*.c src/*/*.c src/*/*/*.c tests/*/*.c tools/*.c bench/*.c)))
TIDY_KERNELS = $(KERNELS:%=tidy/%)

.PHONY: tidy $(TIDY_PLAIN) $(TIDY_KERNELS)

tidy: $(TIDY_PLAIN) $(TIDY_KERNELS)

$(TIDY_PLAIN): tidy/%:
	@$(TIDY)

$(TIDY_KERNELS): tidy/%:
	@$(foreach set,$(INSTRUCTION_SETS),$(TIDY) $(call kernel_flags,$(set)) &&) :
