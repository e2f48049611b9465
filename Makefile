# Builds ./dnagrep. BUILD=dir keeps a differently configured build apart from the default one.

VERSION = 0.1.0
BUILD ?= build
PROGRAM ?= $(if $(filter build,$(BUILD)),dnagrep,$(BUILD)/dnagrep)
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wvla
PROJECT_FLAGS = -std=c11 -pthread -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Isrc $(WARNINGS)

# A source named *_with_NAME.c is built when that library is present, *_without_NAME.c otherwise.
OPTIONAL = isal zstd lzma bz2 divsufsort
WITHOUT ?=
modules_isal = libisal
modules_zstd = libzstd
modules_lzma = liblzma
modules_divsufsort = libdivsufsort
found = $(if $(modules_$1),$(shell $(PKG_CONFIG) --exists $(modules_$1) && echo $1),$1)
PRESENT := $(foreach name,$(filter-out $(WITHOUT),$(OPTIONAL)),$(call found,$(name)))
ABSENT := $(filter-out $(PRESENT),$(OPTIONAL))
MODULES := libpcre2-8 libbsd zlib $(foreach name,$(PRESENT),$(modules_$(name)))
LIBRARY_FLAGS := $(shell $(PKG_CONFIG) --cflags $(MODULES))
LIBRARIES := $(shell $(PKG_CONFIG) --libs $(MODULES)) $(if $(filter bz2,$(PRESENT)),-lbz2) -lm

# Kernels are compiled once per instruction set; no other object gets a -m flag.
MACHINE := $(shell $(CC) -dumpmachine)
INSTRUCTION_SETS = portable $(if $(filter x86_64%,$(MACHINE)),avx2 avx512) \
	$(if $(filter aarch64% arm64%,$(MACHINE)),neon)
flags_avx2 = -mavx2 -mbmi -mbmi2 -mpopcnt
flags_avx512 = $(flags_avx2) -mavx512f -mavx512bw -mavx512vl -mavx512vbmi -mavx512vbmi2

KERNELS := $(wildcard src/simd/kernel_*.c)
UNUSED = $(foreach name,$(PRESENT),%_without_$(name).c) $(foreach name,$(ABSENT),%_with_$(name).c)
SOURCES := $(filter-out $(KERNELS) $(UNUSED),$(wildcard src/*/*.c src/*/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) \
	$(foreach set,$(INSTRUCTION_SETS),$(KERNELS:%.c=$(BUILD)/%.$(set).o))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*_test.c))
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out %_test.c,$(wildcard tests/unit/*.c)))

ABOUT = -DDNAGREP_VERSION='"$(VERSION)"' -DDNAGREP_LIBRARIES='"$(strip pcre2 libbsd zlib $(PRESENT))"'
COMPILE = $(CC) $(ABOUT) $(PROJECT_FLAGS) $(LIBRARY_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

.PHONY: all objects unit-tests clean
.SECONDARY:

all: $(PROGRAM)
objects: $(OBJECTS)
unit-tests: $(UNIT_TESTS)

$(PROGRAM): $(BUILD)/src/main.o $(BUILD)/libdnagrep.a
	$(LINK)

$(BUILD)/tests/unit/%_test: $(BUILD)/tests/unit/%_test.o $(BUILD)/libsupport.a $(BUILD)/libdnagrep.a
	$(LINK)

$(BUILD)/libdnagrep.a: $(OBJECTS)
$(BUILD)/libsupport.a: $(UNIT_SUPPORT)
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -o $@ $<

define kernel_rule
$$(BUILD)/%.$1.o: %.c
	@mkdir -p $$(@D)
	$$(COMPILE) $$(flags_$1) -DVEC_HEADER='"simd/vec_$1.h"' -o $$@ $$<
endef
$(foreach set,$(INSTRUCTION_SETS),$(eval $(call kernel_rule,$(set))))

clean:
	rm -rf $(BUILD) $(PROGRAM)

include $(wildcard mk/*.mk)

-include $(wildcard $(OBJECTS:.o=.d) $(BUILD)/src/main.d $(BUILD)/tests/unit/*.d)
