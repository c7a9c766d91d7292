card_tapped: &card_trigger
  target:
    entity:
      integration: tapgate
      domain: event
  fields:
    uid:
      required: false
      example: 302D6303
      selector:
        text:
          multiple: true

card_removed: *card_trigger
