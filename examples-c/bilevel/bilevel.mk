EXAMPLES += $(BIN)/qic-bilevel

$(BIN)/qic-bilevel: $(call sources,bilevel pnm) $(COMMON) $(C_DEPS)
	$(LINK)
