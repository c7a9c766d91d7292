beep:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            - integration: tapgate
          entity:
            - domain: siren
          multiple: true
    milliseconds:
      default: 200
      selector:
        number:
          min: 1
          max: 60000
          unit_of_measurement: ms
          mode: box

set_led:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            - integration: tapgate
          entity:
            - domain: light
          multiple: true
    led:
      required: true
      example: green
      selector:
        select:
          translation_key: led
          custom_value: true
          options: [led, led1, led2, red, green, blue]
    state:
      default: true
      selector:
        boolean:
    seconds:
      example: 2
      selector:
        number:
          min: 0.01
          max: 86400
          step: any
          unit_of_measurement: s
          mode: box
