# `make tidy` runs clang-tidy on every C file: those of absent libraries' stand-ins too, and each
# kernel for each of this machine's instruction sets.

# How many states of each function the path analysis visits. clang's own 225000 takes five times as
# long.
TIDY_STATES ?= 10000
TIDY = clang-tidy --quiet $* -- $(PROJECT_FLAGS) $(call folder_flags,$*) $(LIBRARY_FLAGS) $(ABOUT) \
	-fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=$(TIDY_STATES)
TIDY_PLAIN = $(addprefix tidy/,$(filter-out $(KERNELS), \
	$(wildcard src/*/*.c src/*/*/*.c src/*/*/*/*.c tests/*/*.c tools/*.c bench/*.c)))
TIDY_KERNELS = $(KERNELS:%=tidy/%)

.PHONY: tidy $(TIDY_PLAIN) $(TIDY_KERNELS)

tidy: $(TIDY_PLAIN) $(TIDY_KERNELS)

$(TIDY_PLAIN): tidy/%:
	@$(TIDY)

$(TIDY_KERNELS): tidy/%:
	@$(foreach set,$(INSTRUCTION_SETS),$(TIDY) $(call kernel_flags,$(set)) &&) :
