"""One module for each learning platform: its download, its import file and its feedback zip."""
