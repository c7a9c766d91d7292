blueprint:
  name: Pay to switch on
  description: >-
    Takes a price from the card that is tapped, and only then switches something on for a while.
    Taps meanwhile cost nothing. The reader shows green for a payment and red for a refusal. If a
    card is pulled away too soon, tapping it again within half a minute finishes the payment.
  domain: automation
  input:
    reader:
      name: Reader
      selector:
        device:
          filter:
            - integration: tapgate
          entity:
            - domain: sensor
    wallet:
      name: Wallet
      description: Its ID in the bridge's config.
      selector:
        text:
    price:
      name: Price
      description: In the wallet's unit.
      selector:
        number:
          min: 0.01
          step: any
          mode: box
    machine:
      name: Machine
      selector:
        entity:
          filter:
            - domain: [switch, light, input_boolean]
    seconds:
      name: Time
      description: How long it stays on.
      default: 5
      selector:
        number:
          min: 0.1
          max: 86400
          step: any
          unit_of_measurement: s
          mode: box

mode: single
max_exceeded: silent
triggers:
  - trigger: tapgate.card_tapped
    target:
      device_id: !input reader
variables:
  machine: !input machine
actions:
  - variables:
      request: "vend-{{ context.id }}"
      payment: {state: unknown}
  # Nobody pays for a machine that is unavailable, or is running already.
  - if: "{{ is_state(machine, 'off') }}"
    then:
      - action: tapgate.wallet_debit
        continue_on_error: true
        data:
          device_id: !input reader
          wallet: !input wallet
          amount: !input price
          uid: "{{ trigger.uid }}"
          request_id: "{{ request }}"
        response_variable: payment
      # A look-up that fails leaves it unknown: the bridge may be restarting.
      - if: "{{ payment.state != 'applied' }}"
        then:
          - repeat:
              sequence:
                - delay: "{{ 0 if repeat.first else 0.5 }}"
                - action: tapgate.wallet_transaction
                  continue_on_error: true
                  data:
                    device_id: !input reader
                    request_id: "{{ request }}"
                  response_variable: payment
              until: "{{ payment.state != 'unknown' or repeat.index > 60 }}"
  - variables:
      is_paid: "{{ payment.state == 'applied' }}"
      leds: >-
        {% set colour, other = ('green', trigger.leds[:1]) if is_paid else ('red', trigger.leds[1:2]) %}
        {{ [colour] if colour in trigger.leds else other }}
  - parallel:
      - if: "{{ is_paid }}"
        then:
          - action: homeassistant.turn_on
            target:
              entity_id: !input machine
          - delay:
              seconds: !input seconds
          - action: homeassistant.turn_off
            target:
              entity_id: !input machine
      - if: "{{ leds | count > 0 }}"
        then:
          - action: tapgate.set_led
            continue_on_error: true
            data:
              device_id: !input reader
              led: "{{ leds[0] }}"
              seconds: 2
