"""What is done with a card once a reader has found it. All of it runs on the port's thread."""
