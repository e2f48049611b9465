# make static  $(BUILD)/static/dnagrep, one file for Linux that needs no library, and beside it
#              THIRD-PARTY-NOTICES, the notices of the libraries in it
# make wheel   dnagrep-VERSION-TAGS.whl, which holds those two, the manual and the completions
#
# Debian has no static archive of ISA-L or libdivsufsort, so those are built from its sources. The
# notices are its copyright files. On another system, put libNAME.a beside each shared library, and
# give the notices as NOTICES=FILE.

STRIP ?= strip
NOTICES ?=
STATIC = $(BUILD)/static
archive = $(or $(filter %.a,$(call static_flags,$1)),$(STATIC)/lib/lib$(1:lib%=%).a)

.PHONY: static wheel

# Finding the archives takes a while, so other goals are spared it.
ifneq ($(filter static wheel,$(MAKECMDGOALS)),)
$(if $(MACOS),$(error macOS has no static programs. Use `make install`, or `pip install .`))
ARCHIVES := $(foreach name,$(LINK_ORDER),$(call archive,$(name)))
endif

static: $(STATIC)/dnagrep $(STATIC)/THIRD-PARTY-NOTICES

$(STATIC)/lib/lib%.a: packaging/build-archive
	$(call show,AR) CC='$(CC)' AR='$(AR)' $< $* $@

# The objects are the ordinary build's, so the code is the same.
$(STATIC)/dnagrep: $(BUILD)/src/main.o $(BUILD)/libdnagrep.a $(ARCHIVES)
	@mkdir -p $(@D)
	$(call show,LD) $(CC) -static-pie -pthread $(CFLAGS) $(LDFLAGS) -Wl,-Map=$(STATIC)/link.map \
		-o $@ $^ -lm $(LDLIBS)
	@$(STRIP) $@

$(STATIC)/THIRD-PARTY-NOTICES: $(STATIC)/dnagrep packaging/notices $(NOTICES)
	@$(if $(NOTICES),cat $(NOTICES),packaging/notices $(STATIC)/link.map $(BUILD)/libdnagrep.a) >$@

wheel: static
	@rm -rf $(STATIC)/root
	@$(MAKE) -s install INSTALLED=$(STATIC)/dnagrep PREFIX= DESTDIR=$(STATIC)/root
	@$(PYTHON) packaging/wheel_backend.py $(STATIC)/root $(STATIC)/THIRD-PARTY-NOTICES \
		$(firstword $(subst -, ,$(MACHINE)))
