/**
 * Fakes for the unit tests: Home Assistant's `hass` object, the description of a bridge with one
 * door, and a client made of both. `overrides` replaces the fields that a test cares about.
 */

import type { Hass } from "../src/hass";
import { BridgeClient } from "../src/panel/bridge-client";
import type { Bridge } from "../src/panel/types";

export function makeHass(overrides: object = {}): Hass {
  return {
    connected: true,
    language: "en-GB",
    locale: { time_format: "24" },
    config: { time_zone: "Europe/Madrid" },
    themes: { darkMode: false },
    entities: {},
    ...overrides,
  } as Hass;
}

export function makeBridge(overrides: object = {}): Bridge {
  return {
    entry_id: "entry",
    name: "School",
    online: true,
    time_zone: null,
    readers: [],
    doors: [{ id: "main", name: "Main entrance" }],
    rooms: [],
    wallets: [],
    aes_keys: [],
    door_states: {},
    ...overrides,
  };
}

export function makeClient(hass = makeHass(), bridge = makeBridge()): BridgeClient {
  return new BridgeClient(hass, bridge, [bridge], new Set());
}
