"""The checks of `tapgate doctor`. None changes anything, or opens a serial port."""
