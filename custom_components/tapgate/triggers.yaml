card_tapped: &card_trigger
  target: &readers
    entity:
      integration: tapgate
      domain: event
  fields:
    uid: &uid
      required: false
      example: 302D6303
      selector:
        text:
          multiple: true

card_removed: *card_trigger

wallet_changed:
  target: *readers
  fields:
    uid: *uid
    wallet: &wallet
      required: false
      example: lunch
      selector:
        text:
          multiple: true
    operation:
      required: false
      selector:
        select:
          translation_key: operation
          multiple: true
          options: [debit, credit, init]

wallet_mismatch:
  target: *readers
  fields:
    uid: *uid
    wallet: *wallet
