# Finds the libraries. WITHOUT='NAME...' leaves optional ones out.
#
# Loading shared libraries is much of the time of a small search, so a library that has a static
# archive is linked from it. LINKAGE=shared turns that off, as distributions require.

PKG_CONFIG ?= pkg-config
LINKAGE ?= static
WITHOUT ?=
REQUIRED = pcre2 libbsd zlib
OPTIONAL = isal libdeflate zstd lzma bz2 divsufsort

module_pcre2 = libpcre2-8
module_libbsd = libbsd
module_zlib = zlib
module_isal = libisal
module_libdeflate = libdeflate
module_zstd = libzstd
module_lzma = liblzma
module_divsufsort = libdivsufsort
package_pcre2 = libpcre2-dev
package_libbsd = libbsd-dev
package_zlib = zlib1g-dev

$(if $(filter-out $(OPTIONAL),$(WITHOUT)),$(error WITHOUT takes some of: $(OPTIONAL)))
$(if $(filter static shared,$(LINKAGE)),,$(error LINKAGE is static or shared))

# bzip2 has no pkg-config file, so a small program is linked against it.
links_bz2 = echo 'int main(void) { return !BZ2_bzlibVersion(); }' | \
	$(CC) $(CPPFLAGS) -include bzlib.h -x c - $(LDFLAGS) -lbz2 -o /dev/null
found = $(shell { $(or $(links_$1),$(PKG_CONFIG) --exists $(module_$1)); } 2>/dev/null && echo $1)

# On ARM, ISA-L before 2.32 calls some valid gzip corrupt.
ifneq ($(filter aarch64% arm%,$(shell $(CC) -dumpmachine)),)
links_isal = $(PKG_CONFIG) --atleast-version=2.32 libisal
endif

FOUND := $(strip $(foreach name,$(REQUIRED) $(filter-out $(WITHOUT),$(OPTIONAL)),$(call found,$(name))))
MISSING := $(filter-out $(FOUND),$(REQUIRED))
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

LIBRARY_FLAGS := $(strip $(call ask,--cflags,$(FOUND)))
LIBRARIES := $(foreach name,$(FOUND),$(call $(LINKAGE)_flags,$(name))) -lm

ifeq ($(shell command -v $(PKG_CONFIG)),)
LACKING = pkg-config
endif
MISSING_MESSAGE = cannot find $(or $(LACKING),$(MISSING)). Run `make deps`, or \
	`sudo apt-get install $(strip $(LACKING) $(foreach name,$(MISSING),$(package_$(name))))`
