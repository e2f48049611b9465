# make picture  draws the README's picture from the command's output

.PHONY: picture

picture: $(PROGRAM)
	DNAGREP='$(abspath $(PROGRAM))' tools/draw_picture.py >$(BUILD)/picture.svg
	cp $(BUILD)/picture.svg docs/picture.svg
