# make library  $(BUILD)/libdnagrep.a, libdnagrep.so.N (on macOS, libdnagrep.N.dylib) and dnagrep.pc
#
# `make` and `make install` include the library, unless LIBRARY= is given. Some tools that can make
# the command cannot make both forms of it: archives that are not position-independent go into no
# shared object, for example. Such a form is left out with a note, unless `library` is a goal.

LIBRARY ?= yes
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)

# This goes up when a program that was built against the last release would break.
ABI = 0
SHARED_NAME = libdnagrep.$(if $(MACOS),$(ABI).dylib,so.$(ABI))
LINKER_NAME = libdnagrep.$(if $(MACOS),dylib,so)
LIBRARY_FILES = $(BUILD)/libdnagrep.a $(BUILD)/$(SHARED_NAME) $(BUILD)/dnagrep.pc

.PHONY: library install-library uninstall-library

library: $(LIBRARY_FILES)
all: $(if $(LIBRARY),library)
install: $(if $(LIBRARY),install-library)
uninstall: $(if $(LIBRARY),uninstall-library)

OR_LEAVE_OUT = $(if $(filter library,$(MAKECMDGOALS)),,|| { rm -f $@; \
	echo "note: $(@F) cannot be made with these tools, and is left out; the command does not need it"; } >&2)

# An archive shows every name that its members share. So what the interface needs is joined into
# one member, whose other names are then made local. macOS's linker does that by itself.
DECLARED_FUNCTIONS = s/^[a-z].*\(dnagrep_[a-z_]*\)(.*/\1/p
PUBLIC_NAMES = $(shell sed -n '$(DECLARED_FUNCTIONS)' include/dnagrep.h)
JOIN_FLAGS = $(filter-out -fsanitize% -fprofile% --coverage,$(CFLAGS)) -nostdlib -r \
	$(if $(MACOS),,-Wl,--gc-sections $(PUBLIC_NAMES:%=-Xlinker --undefined=%)) \
	$(if $(filter -flto%,$(CFLAGS)),$(AS_MACHINE_CODE))
AS_MACHINE_CODE = $(if $(findstring clang,$(shell $(CC) --version)),,-flinker-output=nolto-rel)
HIDE_NAMES = $(if $(MACOS),:,$(OBJCOPY) --wildcard --keep-global-symbol='dnagrep_*' -R .group)

$(BUILD)/libdnagrep.a: $(QUIET_OBJECTS) $(BUILD)/link.stamp
	$(call show,AR) rm -f $@ && $(CC) $(JOIN_FLAGS) -o $(BUILD)/dnagrep.o $(QUIET_OBJECTS) && \
		$(HIDE_NAMES) $(BUILD)/dnagrep.o && $(AR) qcs $@ $(BUILD)/dnagrep.o $(OR_LEAVE_OUT)

SHARED_FLAGS_elf = -shared -Wl,-soname,$(SHARED_NAME) -Wl,--gc-sections -Wl,--exclude-libs,ALL
SHARED_FLAGS_macos = -dynamiclib -install_name "$(LIBDIR)/$(SHARED_NAME)" -Wl,-dead_strip
ONLY_FOR_PROGRAMS = -static -static-pie -pie -no-pie -fPIE -fpie -fno-PIE -fno-pie

# On macOS a library holds its own path, so it changes when dnagrep.pc does.
$(BUILD)/$(SHARED_NAME): $(QUIET_OBJECTS) $(BUILD)/link.stamp $(if $(MACOS),$(BUILD)/dnagrep.pc)
	$(call show,LD) $(CC) -pthread $(filter-out $(ONLY_FOR_PROGRAMS),$(CFLAGS) $(LDFLAGS)) -fPIC \
		$(SHARED_FLAGS_$(if $(MACOS),macos,elf)) -o $@ $(QUIET_OBJECTS) $(CORE_LIBRARIES) $(LDLIBS) && \
		ln -sf $(SHARED_NAME) $(BUILD)/$(LINKER_NAME) $(OR_LEAVE_OUT)

# The other libraries are not given as Requires.private, since pkg-config would then refuse even
# shared linking unless their development files were installed.
SPACE := $() $()
pc_path = $(subst $(SPACE),\$(SPACE),$(subst ^,,$(subst ^$(PREFIX)/,$${prefix}/,^$1)))
define PC_FILE
prefix=$(subst $(SPACE),\$(SPACE),$(PREFIX))
libdir=$(call pc_path,$(LIBDIR))
includedir=$(call pc_path,$(INCLUDEDIR))

Name: dnagrep
Description: Finds patterns in DNA, protein and text, exactly or with errors
Version: $(VERSION)
Cflags: -I$${includedir}
Libs: -L$${libdir} -ldnagrep
Libs.private: $(strip $(call ask,--static --libs,$(CORE_NEEDS)) $(filter -lbz2,$(CORE_LIBRARIES)) -lm -pthread)
endef

$(BUILD)/dnagrep.pc: export TEXT = $(PC_FILE)
$(BUILD)/dnagrep.pc: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' "$$TEXT" | cmp -s - $@ || printf '%s\n' "$$TEXT" >$@

# Linux finds a library in the system's folders through a cache.
UPDATE_CACHE = $(if $(or $(DESTDIR),$(MACOS)),,$(if $(filter /usr/%,$(LIBDIR)),ldconfig 2>/dev/null || :))

install-library: library
	$(call place,644,include/dnagrep.h,$(INCLUDEDIR),dnagrep.h)
	$(call place,644,$(BUILD)/dnagrep.pc,$(LIBDIR)/pkgconfig,dnagrep.pc)
	[ ! -e $(BUILD)/libdnagrep.a ] || { $(call place,644,$(BUILD)/libdnagrep.a,$(LIBDIR),libdnagrep.a); }
	[ ! -e $(BUILD)/$(SHARED_NAME) ] || { \
		$(call place,644,$(BUILD)/$(SHARED_NAME),$(LIBDIR),$(SHARED_NAME)) && \
		ln -sf $(SHARED_NAME) "$(DESTDIR)$(LIBDIR)/$(LINKER_NAME)"; }
	@$(UPDATE_CACHE)

uninstall-library:
	rm -f "$(DESTDIR)$(INCLUDEDIR)/dnagrep.h" $(foreach name,pkgconfig/dnagrep.pc libdnagrep.a \
		$(SHARED_NAME) $(LINKER_NAME),"$(DESTDIR)$(LIBDIR)/$(name)")
	@$(UPDATE_CACHE)
