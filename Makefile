# make              builds ./dnagrep, and the C library in build/
# make deps GOAL... installs the Debian packages that are missing, then makes the goals
# make demo, test, library, install, uninstall, static, wheel, dist, deb, generate, fuzz, bench, clean:
#                   see mk/*.mk
#
# CC, CFLAGS, CPPFLAGS, LDFLAGS, PKG_CONFIG, PREFIX and DESTDIR mean what they usually do.
# BUILD=dir keeps a build apart from the default one. WITHOUT and LINKAGE are in mk/libraries.mk.

VERSION = 0.2.0

ifeq ($(filter deps,$(MAKECMDGOALS)),)

PARTS = mk/libraries.mk mk/build.mk
include $(PARTS) $(filter-out $(PARTS),$(wildcard mk/*.mk))
.DEFAULT_GOAL = all

else

# Libraries are looked for as the parts are read, so the other goals get a make of their own.
LATER = $(filter-out deps,$(MAKECMDGOALS))
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))
.PHONY: deps $(LATER)

deps:
	@tools/install-packages build $(if $(LATER),$(filter test,$(LATER)),test) \
		$(if $(filter deb test-release,$(LATER)),release) $(filter fuzz,$(LATER)) \
		$(if $(filter static glibc-source wheel test-release,$(LATER)),static)
	$(if $(LATER),@$(MAKE) --no-print-directory $(JOBS) $(LATER))

$(LATER): deps
	@:

endif
