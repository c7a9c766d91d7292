"""`python -m tapgate`."""

from tapgate.cli.main import main

main()
