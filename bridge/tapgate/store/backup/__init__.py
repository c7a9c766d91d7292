"""Making backups of the data folder, and replacing its databases."""
