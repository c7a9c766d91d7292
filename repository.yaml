# Makes this a repository of Home Assistant add-ons. Its one add-on is the folder `bridge`.
name: Tapgate
