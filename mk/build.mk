# Compiles and links. src/lib/ goes into core.a, and src/command/, but for main.c, into command.a.
# The tests and tools link those too.

BUILD ?= build
PROGRAM ?= $(if $(filter build,$(BUILD)),dnagrep,$(BUILD)/dnagrep)
CFLAGS ?= -O2 -g
PYTHON ?= python3

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wvla
PROJECT_FLAGS = -std=c11 -pthread -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Iinclude -Isrc/lib $(WARNINGS)
# The core cannot see the command's headers. Its objects serve a shared library as well as the
# command, where the linker takes out the indirections that -fPIC puts in. A section for each
# function lets a library leave out those that only the command calls.
CORE_FLAGS = -fPIC -fvisibility=hidden -ffunction-sections -fdata-sections
folder_flags = $(if $(filter src/lib/%,$1),$(CORE_FLAGS),-Isrc/command) $(source_flags_$1)
ABOUT = -DDNAGREP_VERSION='"$(VERSION)"' -DDNAGREP_LIBRARIES='"$(FOUND)"'
KNOWS_VERSION = src/command/cli/help.c src/lib/api/compile.c

# Kernels are compiled once per instruction set; no other object gets a -m flag.
INSTRUCTION_SETS = portable $(if $(filter x86_64% amd64%,$(MACHINE)),avx2 avx512 vbmi2) \
	$(if $(filter aarch64% arm64%,$(MACHINE)),neon)
flags_avx2 = -mavx2 -mbmi -mbmi2 -mpopcnt
flags_avx512 = $(flags_avx2) -mavx512f -mavx512bw -mavx512vl
flags_vbmi2 = $(flags_avx512) -mavx512vbmi -mavx512vbmi2
kernel_flags = $(flags_$1) -DVEC_HEADER='"simd/vec_$(subst vbmi2,avx512,$1).h"'

# A source named *_with_NAME.c is built when that library is present, *_without_NAME.c otherwise.
KERNELS := $(wildcard src/lib/simd/kernel_*.c)
UNUSED = $(foreach name,$(PRESENT),%_without_$(name).c) $(foreach name,$(ABSENT),%_with_$(name).c)
SOURCES := $(filter-out $(KERNELS) $(UNUSED),$(wildcard src/*/*/*.c src/*/*/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) \
	$(foreach set,$(INSTRUCTION_SETS),$(KERNELS:%.c=$(BUILD)/%.$(set).o))
CORE_OBJECTS := $(filter $(BUILD)/src/lib/%,$(OBJECTS))
INTERNAL_ARCHIVES = $(BUILD)/command.a $(BUILD)/core.a

# A failed assertion prints and aborts, which no library may do to its caller. So for libraries, the
# few sources that assert are compiled a second time.
ASSERTING := $(shell grep -l '<assert.h>' $(filter src/lib/%,$(SOURCES)))
QUIET_OBJECTS := $(filter-out $(ASSERTING:%.c=$(BUILD)/%.o),$(CORE_OBJECTS)) \
	$(ASSERTING:%.c=$(BUILD)/%.quiet.o)

# V=1 shows the commands in full.
show = $(if $(V),,@echo '  $1 $@';)
COMPILER = $(CC) $(PROJECT_FLAGS) $(LIBRARY_FLAGS) $(CPPFLAGS) $(CFLAGS)
COMPILE = $(call show,CC) $(COMPILER) $(call folder_flags,$<) \
	$(if $(filter $(KNOWS_VERSION),$<),$(ABOUT)) -MMD -MP -c
LINK = $(call show,LD) $(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) $(LDLIBS)
ifneq ($(findstring s,$(firstword -$(MAKEFLAGS))),)
show =
endif

.PHONY: all objects clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAM)
objects: $(OBJECTS)

$(PROGRAM): $(BUILD)/src/command/main.o $(INTERNAL_ARCHIVES)
	$(LINK)

$(BUILD)/command.a: $(filter-out $(CORE_OBJECTS),$(OBJECTS)) $(BUILD)/link.stamp
$(BUILD)/core.a: $(CORE_OBJECTS) $(BUILD)/link.stamp
$(BUILD)/core-quiet.a: $(QUIET_OBJECTS) $(BUILD)/link.stamp
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) qcs $@ $(filter %.o,$^)

$(BUILD)/%.o: %.c $(BUILD)/compile.stamp
	@mkdir -p $(@D)
	$(COMPILE) -o $@ $<

$(BUILD)/%.quiet.o: %.c $(BUILD)/compile.stamp
	@mkdir -p $(@D)
	$(COMPILE) -DNDEBUG -o $@ $<

$(KNOWS_VERSION:%.c=$(BUILD)/%.o): $(BUILD)/link.stamp

define kernel_rule
$$(BUILD)/%.$1.o: %.c $$(BUILD)/compile.stamp
	@mkdir -p $$(@D)
	$$(COMPILE) $$(call kernel_flags,$1) -o $$@ $$<
endef
$(foreach set,$(INSTRUCTION_SETS),$(eval $(call kernel_rule,$(set))))

# A stamp holds part of the configuration, and is touched only when that changes. The rule names
# the stamps: under a pattern rule, make 4.3 compiles everything again for each new test program.
$(BUILD)/compile.stamp: export STAMP = $(COMPILER) $(CORE_FLAGS) $(flags_vbmi2)
$(BUILD)/link.stamp: export STAMP = $(VERSION) $(FOUND) $(LDFLAGS) $(LIBRARIES) $(LDLIBS) $(OBJECTS)
$(BUILD)/compile.stamp $(BUILD)/link.stamp: FORCE
	$(if $(MISSING),$(error $(MISSING_MESSAGE)))
	@mkdir -p $(@D)
	@printf '%s\n' "$$STAMP" | cmp -s - $@ || printf '%s\n' "$$STAMP" >$@

clean:
	rm -rf $(BUILD) $(PROGRAM)

-include $(wildcard $(OBJECTS:.o=.d) $(ASSERTING:%.c=$(BUILD)/%.quiet.d) \
	$(BUILD)/src/command/main.d $(BUILD)/tests/unit/*.d $(BUILD)/tools/*.d)
