blueprint:
  name: Work a lock for a door
  description: >-
    For a Tapgate door without an output, whose lock belongs to Home Assistant. The bridge decides,
    and this unlocks and locks. It also locks when Home Assistant starts or loses the bridge. While
    Home Assistant is down, no card opens that lock.
  domain: automation
  input:
    door:
      name: Tapgate door
      selector:
        entity:
          filter:
            - integration: tapgate
              domain: lock
    lock:
      name: Lock
      description: The real one.
      selector:
        entity:
          filter:
            - domain: lock

# In turn, so that a slow unlock never overtakes the lock that follows it.
mode: queued
max: 100
triggers:
  - trigger: tapgate.access_granted
    id: unlock
    target:
      entity_id: !input door
  - trigger: tapgate.door_unlocked
    id: unlock
    target:
      entity_id: !input door
  - trigger: tapgate.door_locked
    id: lock
    target:
      entity_id: !input door
  # A state never unlocks: it may be old.
  - trigger: state
    id: lock
    entity_id: !input door
    from: [unlocked, unavailable, unknown]
    to: [locked, unavailable]
  - trigger: homeassistant
    id: lock
    event: start
  # It may have been away when it was to lock.
  - trigger: state
    id: returned
    entity_id: !input lock
    from: unavailable
    to: unlocked
variables:
  door: !input door
  lock: !input lock
conditions:
  - "{{ lock != door and not (trigger.id == 'returned' and is_state(door, 'unlocked')) }}"
actions:
  - action: "lock.{{ 'unlock' if trigger.id == 'unlock' else 'lock' }}"
    target:
      entity_id: !input lock
