# make install, uninstall  under $(DESTDIR)$(PREFIX)
# make dist                dnagrep-VERSION.tar.gz
# make deb                 dnagrep_VERSION_ARCHITECTURE.deb, linked to the shared libraries

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/dnagrep
BASHDIR ?= $(DATADIR)/bash-completion/completions
FISHDIR ?= $(DATADIR)/fish/vendor_completions.d
# Debian's zsh looks in site-functions only under /usr/local.
IN_DEBIAN_USR = $(and $(filter /usr,$(PREFIX)),$(wildcard /etc/debian_version))
ZSHDIR ?= $(DATADIR)/zsh/$(if $(IN_DEBIAN_USR),vendor-completions,site-functions)
INSTALL ?= install
INSTALLED ?= $(PROGRAM)

DOCUMENTS = README.md $(wildcard docs/*.* examples/*.* examples/workflow/*.*) \
	examples/workflow/Snakefile
RELEASE = dnagrep-$(VERSION)
DISTRIBUTED = $(wildcard .ci .clang-format .clang-tidy .gitignore LICENSE Makefile README.md bench \
	completions docs examples include man mk packaging pyproject.toml src tests tools)

# $(call each_file,ACTION) gives ACTION each installed file: its mode, source, folder and name.
define each_file
$(call $1,755,$(INSTALLED),$(BINDIR),dnagrep)
$(call $1,644,man/dnagrep.1,$(MANDIR)/man1,dnagrep.1)
$(call $1,644,completions/dnagrep.bash,$(BASHDIR),dnagrep)
$(call $1,644,completions/_dnagrep,$(ZSHDIR),_dnagrep)
$(call $1,644,completions/dnagrep.fish,$(FISHDIR),dnagrep.fish)
@$(call $1,755,examples/demo,$(DOCDIR)/examples,demo)
@$(foreach file,$(DOCUMENTS),$(call $1,644,$(file),$(DOCDIR)/$(dir $(file)),$(notdir $(file))) &&) :
endef
place = (umask 022 && mkdir -p "$(DESTDIR)$3") && $(INSTALL) -m $1 $2 "$(DESTDIR)$3/$4"
remove = rm -f "$(DESTDIR)$3/$4"

.PHONY: install uninstall dist-tree dist deb

install: $(INSTALLED)
	$(call each_file,place)

uninstall:
	$(call each_file,remove)
	@for folder in examples/workflow examples docs ''; do \
		rmdir "$(DESTDIR)$(DOCDIR)/$$folder" 2>/dev/null || :; done

dist-tree:
	rm -rf $(BUILD)/dist && mkdir -p $(BUILD)/dist/$(RELEASE)
	cp -pR $(DISTRIBUTED) $(BUILD)/dist/$(RELEASE)
	find $(BUILD)/dist \( -name __pycache__ -o -name .mypy_cache -o -name .snakemake \) -prune \
		-exec rm -rf {} +

dist: dist-tree
	tar -czf $(RELEASE).tar.gz --owner=0 --group=0 --numeric-owner -C $(BUILD)/dist $(RELEASE)

deb:
	rm -rf $(BUILD)/deb/root
	$(MAKE) --no-print-directory library install BUILD=$(BUILD)/deb LINKAGE=shared PREFIX=/usr \
		DESTDIR=$(BUILD)/deb/root LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	packaging/make-deb $(BUILD)/deb/root $(VERSION)
