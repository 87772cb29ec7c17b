EXAMPLES += $(BIN)/qic-audio

$(BIN)/qic-audio: $(call sources,audio) $(COMMON) $(C_DEPS)
	$(LINK)
