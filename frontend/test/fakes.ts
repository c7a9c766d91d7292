/** Stand-ins for what Home Assistant gives a page. */

import type { Hass } from "../src/hass";
import { Site } from "../src/panel/site";
import type { Bridge } from "../src/panel/types";

export function makeHass(changes: object = {}): Hass {
  return {
    connected: true,
    language: "en-GB",
    locale: { time_format: "24" },
    config: { time_zone: "Europe/Madrid" },
    themes: { darkMode: false },
    entities: {},
    ...changes,
  } as Hass;
}

export function makeBridge(changes: object = {}): Bridge {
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
    ...changes,
  };
}

export function makeSite(hass = makeHass(), bridge = makeBridge()): Site {
  return new Site(hass, bridge, [bridge], new Set());
}
