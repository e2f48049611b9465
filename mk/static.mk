# make static        $(BUILD)/static/dnagrep, one file for Linux that needs no library. Beside it are
#                    THIRD-PARTY-NOTICES, the notices of the libraries in it, and
#                    dnagrep-relink.tar.gz, the objects that glibc's licence asks for
# make glibc-source  $(BUILD)/static/glibc-source, the source that the licence also asks for
# make wheel         dnagrep-VERSION-TAGS.whl: the file, the Python package (mk/python.mk), their
#                    notices, the manual and the completions
#
# Debian has no static archive of ISA-L or libdivsufsort, so those are built from its sources. The
# notices are its copyright files. On another system, put libNAME.a beside each shared library, and
# give the notices as NOTICES=FILE.

STRIP ?= strip
NOTICES ?=
STATIC = $(BUILD)/static
archive = $(or $(filter %.a,$(call static_flags,$1)),$(STATIC)/lib/lib$(1:lib%=%).a)

.PHONY: static glibc-source wheel

# Finding the archives takes a while, so other goals are spared it.
ifneq ($(filter static glibc-source wheel,$(MAKECMDGOALS)),)
$(if $(MACOS),$(error macOS has no static programs. Use `make install`, or `pip install .`))
ARCHIVES := $(foreach name,$(LINK_ORDER),$(call archive,$(name)))
endif

STATIC_OBJECTS = $(BUILD)/src/command/main.o $(INTERNAL_ARCHIVES) $(ARCHIVES)

static: $(STATIC)/dnagrep $(STATIC)/THIRD-PARTY-NOTICES $(STATIC)/dnagrep-relink.tar.gz

$(STATIC)/lib/lib%.a: packaging/build-archive
	$(call show,AR) CC='$(CC)' AR='$(AR)' $< $* $@

# The objects are the ordinary build's, so the code is the same.
$(STATIC)/dnagrep: $(STATIC_OBJECTS)
	@mkdir -p $(@D)
	$(call show,LD) $(CC) -static-pie -pthread $(CFLAGS) $(LDFLAGS) -Wl,-Map=$(STATIC)/link.map \
		-o $@ $^ -lm $(LDLIBS)
	@$(STRIP) $@

# The linker's map opens with a line for each member that was taken from an archive.
LIST_LINKED = sed -nE 's/^([^ ]+\.a)\(.*/\1/p' $(STATIC)/link.map | sort -u | \
	grep -vxF $(INTERNAL_ARCHIVES:%=-e %)

$(STATIC)/THIRD-PARTY-NOTICES: $(STATIC)/dnagrep packaging/notices packaging/lgpl-notice $(NOTICES)
	@$(if $(NOTICES),cat $(NOTICES),packaging/notices $$($(LIST_LINKED))) >$@

# The ordinary program's, for the wheel that pip builds. That wheel is mostly installed and thrown
# away, so a notice that cannot be found does not stop it.
$(BUILD)/THIRD-PARTY-NOTICES: $(PROGRAM) FORCE
	@$(if $(NOTICES),cat $(NOTICES),packaging/notices --name-missing $(filter %.a,$(LIBRARIES))) >$@

$(STATIC)/dnagrep-relink.tar.gz: packaging/pack-objects $(STATIC)/THIRD-PARTY-NOTICES $(STATIC_OBJECTS)
	@$< $@ $(STATIC)/THIRD-PARTY-NOTICES $(STATIC_OBJECTS)

# The notices have the version that was linked, which an upgrade may since have replaced.
glibc-source: static
	@source=$$(sed -n 's/^  libc6-dev, from //p' $(STATIC)/THIRD-PARTY-NOTICES); \
		: "$${source:?the notices name no Debian package of glibc}"; \
		mkdir -p $(STATIC)/$@ && cd $(STATIC)/$@ && "$(CURDIR)/packaging/fetch-source" "$$source"

wheel: static portable-module
	@rm -rf $(STATIC)/root
	@$(MAKE) -s install INSTALLED=$(STATIC)/dnagrep LIBRARY= PREFIX= DESTDIR=$(STATIC)/root
	@$(PYTHON) packaging/wheel_backend.py $(PROCESSOR) $(STATIC)/root $(PORTABLE)/site \
		$(STATIC)/THIRD-PARTY-NOTICES
