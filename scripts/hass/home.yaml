# The configuration.yaml of the demo's Home Assistant. The integration itself needs none.
homeassistant:
  name: Tapgate demo
  country: GB

history:
logbook:
automation: !include automations.yaml

lovelace:
  dashboards:
    class-board:
      mode: yaml
      title: Class board
      icon: mdi:school
      filename: board.yaml

input_boolean:
  bolt_open:
  coffee_machine:
    name: Coffee machine
    icon: mdi:coffee

template:
  - lock:
      - name: Demo lock
        state: "{{ is_state('input_boolean.bolt_open', 'off') }}"
        lock:
          - action: input_boolean.turn_off
            target: {entity_id: input_boolean.bolt_open}
        unlock:
          - action: input_boolean.turn_on
            target: {entity_id: input_boolean.bolt_open}
