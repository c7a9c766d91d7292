"""One driver for each model. A driver runs on the thread that owns its port."""
