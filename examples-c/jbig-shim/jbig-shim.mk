# The shim needs JBIG-KIT's header (libjbig-dev), and is left out without it.
HAVE_JBIG := $(shell $(CC) $(CPPFLAGS) -E -include jbig85.h -x c /dev/null >/dev/null 2>&1 && echo yes)
EXAMPLES += $(if $(HAVE_JBIG),$(BIN)/libqic-jbig.so)

# libqic is linked in and hidden, so that one preloaded file is enough.
$(BIN)/libqic-jbig.so: examples-c/jbig-shim/jbig-shim.c $(C_DEPS)
	$(CC) $(C_FLAGS) -shared -fPIC $< $(C_LIBS) -Wl,--exclude-libs,ALL -o $@
