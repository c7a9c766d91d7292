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

access_granted:
  target: &doors
    entity:
      integration: tapgate
      domain: lock
  fields:
    person: &person
      required: false
      example: ana
      selector:
        text:
          multiple: true
    group: &group
      required: false
      example: staff
      selector:
        text:
          multiple: true
    direction: &direction
      required: false
      selector:
        select:
          translation_key: direction
          multiple: true
          options: [in, out]

access_denied:
  target: *doors
  fields:
    person: *person
    group: *group
    direction: *direction
    reason:
      required: false
      selector:
        select:
          translation_key: reason
          multiple: true
          options:
            - unknown_card
            - lost_card
            - unauthenticated_card
            - replayed_exchange
            - check_interrupted
            - disabled
            - not_yet_valid
            - expired
            - no_permission
            - outside_schedule
            - holiday
            - no_uses_left
            - anti_passback
            - lockdown
            - interlock
            - clock_unreliable
            - roster_unavailable
            - unknown_restriction
            - enrolment

door_held_open:
  target: *doors
  fields:
    person: *person
    group: *group

door_forced: &door_trigger
  target: *doors

door_tampered: *door_trigger
door_unlocked: *door_trigger
door_locked: *door_trigger
door_bell: *door_trigger
reader_paused: *door_trigger

attendance_marked:
  target: &rooms
    entity:
      integration: tapgate
      domain: sensor
  fields:
    person: *person
    group: *group
    status:
      required: false
      selector:
        select:
          translation_key: status
          multiple: true
          options: [present, late, absent, visitor]

lesson_started: &lesson_trigger
  target: *rooms
  fields:
    group: *group

lesson_ended: *lesson_trigger

visit_started: &visit_trigger
  target: *rooms
  fields:
    person: *person

visit_ended: *visit_trigger
