# The shim needs JBIG-KIT's header (libjbig-dev) and Linux, and is left out without them.
HAVE_JBIG := $(shell $(CC) $(CPPFLAGS) -E -include jbig85.h -x c /dev/null >/dev/null 2>&1 && echo yes)
EXAMPLES += $(if $(and $(HAVE_JBIG),$(findstring linux,$(shell $(CC) -dumpmachine))),$(BIN)/libqic-jbig.so)

# libqic and the helpers are linked in and hidden, so that one preloaded file is enough.
$(BIN)/libqic-jbig.so: $(addprefix examples-c/,jbig-shim/jbig-shim.c common/buffer.c common/fail.c) $(C_DEPS)
	$(CC) $(C_FLAGS) -shared -fPIC -fvisibility=hidden $(filter %.c,$^) $(C_LIBS) \
	    -Wl,--exclude-libs,ALL -o $@
