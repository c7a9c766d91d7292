"""`python -m tapgate`."""

from tapgate.cli._main import main

main()
