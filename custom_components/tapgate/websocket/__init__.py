"""The server side of the class board and the sidebar panel."""
