# The Home Assistant add-on. It is here because the Supervisor builds from this folder alone.
name: Tapgate
slug: tapgate
version: "0.1.0"
description: A bridge from serial 13.56 MHz card readers to MQTT
arch: [aarch64, amd64]
startup: services
init: false
uart: true
services: ["mqtt:want"]
map:
  - { type: addon_config, read_only: false }
timeout: 20
# A copy of a database that is being written would be torn.
backup: cold
# Without its numbering, a restored journal takes a new id.
backup_exclude: [tapgate.seq, backups]
options:
  id: home
  ports: []
schema:
  id: match(^[a-z0-9_-]{1,64}$)
  ports: [str]
