blueprint:
  name: Notify on an unknown card
  description: Tells you when a card that is not on your list is tapped.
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
      name: Known cards
      description: The UID of each card, as the reader's "Last card" shows it.
      default: []
      selector:
        text:
          multiple: true
    ignore_random:
      name: Ignore phones
      description: A phone has a new UID for every tap, so it is always unknown.
      default: false
      selector:
        boolean:
    notify:
      name: Notification
      description: What to do. Templates can use `message`, `trigger.uid` and `trigger.reader`.
      default:
        - action: persistent_notification.create
          data:
            title: Unknown card
            message: "{{ message }}"
      selector:
        action:

mode: parallel
triggers:
  - trigger: tapgate.card_tapped
    target:
      device_id: !input readers
variables:
  cards: !input cards
  ignore_random: !input ignore_random
conditions:
  - >-
    {{ not (ignore_random and trigger.random_uid) and trigger.uid not in
       ([cards] if cards is string else cards)
       | map('string') | map('regex_replace', '[\\s:-]', '') | map('upper') }}
actions:
  - variables:
      message: Unknown card {{ trigger.uid }} at {{ device_name(trigger.device_id) }}.
  - sequence: !input notify
