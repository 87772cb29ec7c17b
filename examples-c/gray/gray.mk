EXAMPLES += $(BIN)/qic-gray

$(BIN)/qic-gray: $(call sources,gray pnm) $(COMMON) $(C_DEPS)
	$(LINK)
