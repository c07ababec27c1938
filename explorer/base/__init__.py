"""The look, the wording and the files beside the code: what every other folder may use."""
