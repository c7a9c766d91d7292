blueprint:
  name: Door alarm
  description: >-
    Raises an alarm when a door is forced, held open or tampered with, when a lost card is tried, or
    after repeated unknown cards. Sirens sound until all the doors are in order again.
  domain: automation
  input:
    doors:
      name: Doors
      selector:
        device:
          filter:
            - integration: tapgate
              model: Door
          multiple: true
    notify:
      name: Notification
      description: What to do. Templates can use `message`, `trigger.type` and `trigger.door`.
      default:
        - action: persistent_notification.create
          data:
            title: Door alarm
            message: "{{ message }}"
      selector:
        action:
    sirens:
      name: Sirens
      description: For a door that is forced, held open or tampered with. A reader's buzzer is one.
      default: []
      selector:
        entity:
          filter:
            - domain: siren
          multiple: true
    longest:
      name: Longest sounding
      default: 60
      selector:
        number:
          min: 1
          max: 3600
          unit_of_measurement: s
          mode: box

mode: parallel
max: 50
triggers:
  - trigger: tapgate.door_forced
    id: was forced open
    target:
      device_id: !input doors
  - trigger: tapgate.door_held_open
    id: is being held open
    target:
      device_id: !input doors
  - trigger: tapgate.door_tampered
    id: is being tampered with
    target:
      device_id: !input doors
  - trigger: tapgate.reader_paused
    id: has had repeated unknown cards
    target:
      device_id: !input doors
  - trigger: tapgate.access_denied
    id: was tried with a lost card
    target:
      device_id: !input doors
    options:
      reason: lost_card
variables:
  doors: !input doors
  sirens: !input sirens
  longest: !input longest
actions:
  - variables:
      message: "{{ device_name(trigger.device_id) }} {{ trigger.id }}."
      sensors: >-
        {{ ([doors] if doors is string else doors) | map('device_entities') | sum(start=[]) | expand
           | selectattr('attributes.problems', 'defined') | map(attribute='entity_id') | list }}
  - parallel:
      - sequence: !input notify
      - if: "{{ sirens | count > 0 and trigger.type.startswith('door_') }}"
        then:
          - action: siren.turn_on
            continue_on_error: true
            target:
              entity_id: !input sirens
          # The door's state follows its event.
          - wait_template: "{{ sensors | select('is_state', 'on') | list | count > 0 }}"
            timeout: 1
          - wait_template: "{{ sensors | reject('is_state', 'off') | list | count == 0 }}"
            timeout: "{{ longest }}"
          - action: siren.turn_off
            target:
              entity_id: !input sirens
