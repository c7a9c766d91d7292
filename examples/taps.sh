#!/bin/sh
# Prints each tap of every bridge, late ones too, after its topic. It does not verify them.
# Options go to mosquitto_sub: sh taps.sh -h broker.lan -u viewer -P PASSWORD
exec mosquitto_sub -q 1 -v -t 'tapgate/+/event/card_tapped/+' -t 'tapgate/+/backlog/card_tapped/+' "$@"
