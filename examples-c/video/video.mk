EXAMPLES += $(BIN)/qic-video

$(BIN)/qic-video: $(call sources,video) $(COMMON) $(C_DEPS)
	$(LINK)
