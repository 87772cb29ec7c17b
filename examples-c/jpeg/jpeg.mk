# qic-jpeg needs libjpeg and zlib (libjpeg-dev, zlib1g-dev), and is left out without them.
HAVE_JPEG := $(shell $(CC) $(CPPFLAGS) -E -include jpeglib.h -include zlib.h -x c /dev/null \
    >/dev/null 2>&1 && echo yes)
EXAMPLES += $(if $(HAVE_JPEG),$(BIN)/qic-jpeg)

$(BIN)/qic-jpeg: $(call sources,jpeg) $(COMMON) $(C_DEPS)
	$(LINK) -ljpeg -lz
