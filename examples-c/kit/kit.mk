# The program qi, on the kit's C layer.
EXAMPLES += $(BIN)/qi

$(BIN)/qi: $(wildcard examples-c/kit/*.[ch] examples-c/kit/qi/*.[ch]) $(COMMON) $(C_DEPS)
	$(LINK)
