blueprint:
  name: Unlock for listed cards
  description: >-
    Unlocks a lock when one of the listed cards is tapped. The reader shows green for a listed card
    and red for any other. One without those colours uses its first LED for yes, and its second,
    if it has one, for no. A lockdown does not stop this automation. For a lock that must obey one,
    use "Work a lock for a door".
  domain: automation
  input:
    readers:
      name: Readers
      selector:
        device:
          filter:
            - integration: tapgate
          entity:
            - domain: sensor
          multiple: true
    cards:
      name: Cards
      description: The UID of each card, as the reader's "Last card" shows it.
      selector:
        text:
          multiple: true
    lock:
      name: Lock
      selector:
        entity:
          filter:
            - domain: lock

mode: parallel
triggers:
  - trigger: tapgate.card_tapped
    target:
      device_id: !input readers
variables:
  cards: !input cards
  lock: !input lock
actions:
  - variables:
      unlocks: >-
        {{ not trigger.random_uid and states[lock] is not none
           and not is_state(lock, 'unavailable') and trigger.uid in ([cards] if cards is string else cards)
           | map('string') | map('regex_replace', '[\\s:-]', '') | map('upper') }}
  - if: "{{ unlocks }}"
    then:
      - action: lock.unlock
        target:
          entity_id: !input lock
  - variables:
      leds: >-
        {% set colour, other = ('green', trigger.leds[:1]) if unlocks else ('red', trigger.leds[1:2]) %}
        {{ [colour] if colour in trigger.leds else other }}
  - condition: "{{ leds | count > 0 }}"
  - action: tapgate.set_led
    data:
      device_id: "{{ trigger.device_id }}"
      led: "{{ leds[0] }}"
      seconds: 2
