# Finds the libraries. WITHOUT='NAME...' leaves optional ones out. Those that are not installed are
# left out too, unless COMPLETE=yes makes that an error, as it is for a build that others will run.
#
# Loading shared libraries is much of the time of a small search, so a library that has a static
# archive is linked from it. LINKAGE=shared turns that off, as distributions require.

PKG_CONFIG ?= pkg-config
LINKAGE ?= static
WITHOUT ?=
COMPLETE ?= $(filter static glibc-source wheel,$(MAKECMDGOALS))
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
MACOS = $(findstring darwin,$(MACHINE))$(findstring macos,$(MACHINE))
REQUIRED = pcre2 $(if $(MACOS),,libbsd) zlib
OPTIONAL = isal libdeflate zstd lzma bz2 divsufsort

module_pcre2 = libpcre2-8
module_libbsd = libbsd
module_zlib = zlib
module_isal = libisal
module_libdeflate = libdeflate
module_zstd = libzstd
module_lzma = liblzma
module_divsufsort = libdivsufsort

# Each library's package in Debian, then in Homebrew.
packages_pkg-config = pkg-config pkgconf
packages_pcre2 = libpcre2-dev pcre2
packages_libbsd = libbsd-dev libbsd
packages_zlib = zlib1g-dev zlib
packages_isal = libisal-dev isa-l
packages_libdeflate = libdeflate-dev libdeflate
packages_zstd = libzstd-dev zstd
packages_lzma = liblzma-dev xz
packages_bz2 = libbz2-dev bzip2
packages_divsufsort = libdivsufsort-dev libdivsufsort

$(if $(filter-out $(OPTIONAL),$(WITHOUT)),$(error WITHOUT takes some of: $(OPTIONAL)))
$(if $(filter static shared,$(LINKAGE)),,$(error LINKAGE is static or shared))

# bzip2 has no pkg-config file, so a small program is linked against it.
links_bz2 = echo 'int main(void) { return !BZ2_bzlibVersion(); }' | \
	$(CC) $(CPPFLAGS) -include bzlib.h -x c - $(LDFLAGS) -lbz2 -o /dev/null
found = $(shell { $(or $(links_$1),$(PKG_CONFIG) --exists $(module_$1)); } 2>/dev/null && echo $1)

# On ARM, ISA-L before 2.32 calls some valid gzip corrupt.
ifneq ($(filter aarch64% arm%,$(MACHINE)),)
links_isal = $(PKG_CONFIG) --atleast-version=2.32 libisal
caveat_isal = On ARM, isal must be 2.32 or later.
endif

FOUND := $(strip $(foreach name,$(REQUIRED) $(filter-out $(WITHOUT),$(OPTIONAL)),$(call found,$(name))))
MISSING := $(filter-out $(FOUND) $(WITHOUT),$(REQUIRED) $(if $(COMPLETE),$(OPTIONAL)))
PRESENT := $(filter $(FOUND),$(OPTIONAL))
ABSENT := $(filter-out $(FOUND),$(OPTIONAL))

ask = $(shell $(PKG_CONFIG) $1 $(foreach name,$2,$(module_$(name))) 2>/dev/null)
shared_flags = $(if $(module_$1),$(call ask,--libs,$1),-l$1)

# Only an archive that lies beside the shared library is sure to agree with the headers. The
# arguments of these are a library's shared flags.
file_stem = $(patsubst -l%,lib%,$(firstword $(filter -l%,$1)))
folder = $(or $(patsubst -L%,%/,$(firstword $(filter -L%,$1))), \
	$(dir $(shell $(CC) -print-file-name=$(call file_stem,$1).so 2>/dev/null)))
archive_or_shared = $(or $(abspath $(wildcard $(call folder,$1)$(call file_stem,$1).a)),$1)
static_flags = $(call archive_or_shared,$(call shared_flags,$1))

# zstd's archive holds a function of its own named divsufsort, which must not be found first.
LINK_ORDER = $(filter divsufsort,$(FOUND)) $(filter-out divsufsort,$(FOUND))
LIBRARY_FLAGS := $(strip $(call ask,--cflags,$(FOUND)))
LIBRARIES := $(foreach name,$(LINK_ORDER),$(call $(LINKAGE)_flags,$(name))) -lm

# What src/lib/ needs. An archive may not be fit for a shared object, so these are never static.
CORE_NEEDS = $(filter-out libbsd divsufsort,$(FOUND))
CORE_LIBRARIES = $(foreach name,$(CORE_NEEDS),$(call shared_flags,$(name))) -lm

LACKING = $(if $(shell command -v $(PKG_CONFIG)),,pkg-config)
packages = $(foreach name,$(LACKING) $(MISSING),$(word $1,$(packages_$(name))))
ADVICE = $(if $(MACOS),`brew install $(call packages,2)`,`sudo apt-get install $(call packages,1)`)
DISPENSABLE = $(if $(LACKING),,$(filter $(OPTIONAL),$(MISSING)))
WAY_OUT = To build without them, set WITHOUT='$(strip $(WITHOUT) $(DISPENSABLE))'.
MISSING_MESSAGE = $(strip cannot find $(or $(LACKING),$(MISSING)). Run $(ADVICE), or set \
	PKG_CONFIG_PATH to where they are. $(foreach name,$(MISSING),$(caveat_$(name))) \
	$(if $(DISPENSABLE),$(WAY_OUT)) The README tells how to install without root)
