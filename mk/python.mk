# make module           the Python package, in $(BUILD)/site, linked to this machine's libraries
# make portable-module  the one that `make wheel` packs, in $(BUILD)/portable/site
#
# The second has its extension twice, made by zig's compiler with the headers and symbols of glibc
# 2.17 and of musl. Zig comes from PyPI, unless ZIG=PROGRAM names one.

SITE = $(BUILD)/site
EXTENSION = $(BUILD)/python/_native.abi3.so
EXTENSION_SOURCES := $(wildcard python/native/*.c)
EXTENSION_OBJECTS := $(EXTENSION_SOURCES:%.c=$(BUILD)/%.o)
PACKAGE_FILES := $(wildcard python/dnagrep/*.py python/dnagrep/*.pyi) python/dnagrep/py.typed

DISTRIBUTED += python

# Any version's headers give the same stable ABI.
PYTHON_INCLUDE ?= $(shell $(PYTHON) -c 'import sysconfig; print(sysconfig.get_path("include"))')
EXTENSION_FLAGS = $(CORE_FLAGS) -isystem '$(PYTHON_INCLUDE)'

# Python's own symbols are found as the extension is loaded. Of ours, only its entry is exported, so
# that nothing clashes with another extension's copy of a library.
comma = ,
EXPORT_ENTRY = $(if $(MACOS),-undefined dynamic_lookup -Wl$(comma)-dead_strip, \
	-Wl$(comma)--gc-sections -Wl$(comma)--version-script=python/native/exports.map)
# A library in a folder of the user's must be found there again.
EXTENSION_LIBRARIES = $(CORE_LIBRARIES) \
	$(patsubst -L%,-Wl$(comma)-rpath$(comma)%,$(filter -L%,$(CORE_LIBRARIES)))
LINK_EXTENSION = $(CC) -shared -pthread $(CFLAGS) $(LDFLAGS) $(EXPORT_ENTRY) $(EXTENSION_OBJECTS) \
	$(BUILD)/core-quiet.a $(EXTENSION_LIBRARIES) $(LDLIBS)

.PHONY: module package-files portable-module check-symbols

module: package-files $(EXTENSION)
	@cp $(EXTENSION) $(SITE)/dnagrep

package-files:
	@rm -rf $(SITE) && mkdir -p $(SITE)/dnagrep && cp $(PACKAGE_FILES) $(SITE)/dnagrep

$(EXTENSION_OBJECTS): $(BUILD)/%.o: %.c python/native/native.h include/dnagrep.h $(BUILD)/compile.stamp
	@test -e '$(PYTHON_INCLUDE)/Python.h' || \
		{ echo 'cannot find Python.h. Run `sudo apt-get install python3-dev`.' >&2; exit 2; }
	@mkdir -p $(@D)
	$(call show,CC) $(filter-out -Isrc/%,$(COMPILER)) $(EXTENSION_FLAGS) -c -o $@ $<

$(EXTENSION): $(EXTENSION_OBJECTS) $(BUILD)/core-quiet.a python/native/exports.map
	$(call show,LD) $(LINK_EXTENSION) -o $@

# The wheel's package ------------------------------------------------------------------------------

ZIG ?= build/zig/ziglang/zig
export ZIG_GLOBAL_CACHE_DIR ?= $(abspath $(dir $(ZIG))../cache)
PROCESSOR = $(firstword $(subst -, ,$(MACHINE)))
zig_target_glibc = $(PROCESSOR)-linux-gnu.2.17
zig_target_musl = $(PROCESSOR)-linux-musl
PORTABLE = $(BUILD)/portable

# Zig's run-time library would put its own memcpy and strlen in place of the C library's faster ones,
# so ours is used. musl is its own loader and need not be named; auditwheel stops at that name.
RUNTIME = $(shell $(CC) -print-libgcc-file-name)
system_glibc = -lm
system_musl = -nostdlib

# The other libraries go in as the archives that the static file has, which ask little of the C
# library, so its notices serve for both. Finding them takes a while, so other goals are spared it.
ifneq ($(filter wheel portable-module,$(MAKECMDGOALS)),)
PORTABLE_ARCHIVES := $(foreach name,$(CORE_NEEDS),$(or \
	$(filter-out %/libbz2.a,$(filter %.a,$(call static_flags,$(name)))),$(BUILD)/static/lib/lib$(name).a))
endif

portable-module: $(PORTABLE)/glibc/extension $(PORTABLE)/musl/extension
	@rm -rf $(PORTABLE)/site && mkdir -p $(PORTABLE)/site/dnagrep/musl
	@cp $(PACKAGE_FILES) $(PORTABLE)/glibc/python/_native.abi3.so $(PORTABLE)/site/dnagrep
	@cp $(PORTABLE)/musl/python/_native.abi3.so $(PORTABLE)/site/dnagrep/musl

build/zig/ziglang/zig:
	@tools/install-zig build/zig

# This machine's headers come last, so they give only those of the other libraries.
PORTABLE_INCLUDES = $(patsubst -I%,-idirafter %,$(call ask,--cflags-only-I,$(CORE_NEEDS)) -I/usr/include)

$(PORTABLE)/%/extension: $(PORTABLE_ARCHIVES) $(filter build/zig/%,$(ZIG)) FORCE
	@$(MAKE) --no-print-directory check-symbols BUILD=$(@D) FOUND='$(FOUND)' links_bz2=: \
		CC='$(ZIG) cc -target $(zig_target_$*)' LDFLAGS='-s -rtlib=none' LDLIBS=$(RUNTIME) \
		CFLAGS='$(filter -O% -Werror,$(CFLAGS)) -g0 -fno-sanitize=undefined' \
		LIBRARY_FLAGS='$(PORTABLE_INCLUDES)' \
		EXTENSION_SOURCES='$(EXTENSION_SOURCES) python/portable/archives.c' \
		EXTENSION_LIBRARIES='$(PORTABLE_ARCHIVES) $(system_$*)'

# An extension may leave any symbol undefined, and would then fail only on the old system. So it is
# linked once more, with stand-ins for Python's symbols, and with no other left undefined.
check-symbols: $(EXTENSION)
	@nm -D -u $< | sed -nE 's/.* (_?Py\w*)$$/char \1 = 0;/p' >$(BUILD)/python/stand-ins.c
	@$(filter-out -nostdlib,$(LINK_EXTENSION)) $(BUILD)/python/stand-ins.c -Wl,-z,defs \
		-o $(BUILD)/python/checked.so

# Tests ---------------------------------------------------------------------------------------------

# mk/test.mk is read later, so here these two are set only if the user has chosen some tests.
CHOSEN_TESTS := $(TESTS)$(SCRIPTS)
ifeq ($(CHOSEN_TESTS),)
test: TESTS += tests/python
endif
test: export DNAGREP_SITE = $(abspath $(SITE))
test: $(if $(CHOSEN_TESTS),$(if $(filter tests/python% tests/manual.bats,$(TESTS) $(SCRIPTS)),module),module)

TIDY_EXTENSION = $(addprefix tidy/,$(wildcard python/*/*.c))
.PHONY: $(TIDY_EXTENSION)
tidy: $(TIDY_EXTENSION)
$(TIDY_EXTENSION): tidy/%:
	@$(TIDY) $(EXTENSION_FLAGS)
