card_tapped: &card_trigger
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            - integration: tapgate
          entity:
            - domain: event
          multiple: true
    uid:
      required: false
      example: 302D6303
      selector:
        text:
          multiple: true

card_removed: *card_trigger
