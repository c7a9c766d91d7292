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

wallet_init:
  fields:
    device_id: &device_id
      required: true
      selector:
        device:
          filter:
            - integration: tapgate
          entity:
            - domain: sensor
    wallet: &wallet
      example: lunch
      selector:
        text:
    amount:
      example: 2.5
      selector:
        number:
          min: 0
          step: any
          mode: box
    uid: &uid
      example: 302D6303
      selector:
        text:
    wait: &wait
      example: 30
      selector:
        number:
          min: 0
          max: 600
          unit_of_measurement: s
          mode: box
    request_id: &request_id
      selector:
        text:
    force: &force
      selector:
        boolean:

wallet_balance:
  fields:
    device_id: *device_id
    wallet: *wallet
    uid: *uid
    wait: *wait

wallet_credit:
  fields:
    device_id: *device_id
    wallet: *wallet
    amount: &required_amount
      required: true
      example: 2.5
      selector:
        number:
          min: 0
          step: any
          mode: box
    uid: *uid
    wait: *wait
    request_id: *request_id

wallet_debit:
  fields:
    device_id: *device_id
    wallet: *wallet
    amount: *required_amount
    uid: *uid
    wait: *wait
    request_id: *request_id

wallet_transaction:
  fields:
    device_id: *device_id
    request_id:
      required: true
      selector:
        text:

read_block:
  fields:
    device_id: *device_id
    block: &block
      required: true
      example: 8
      selector:
        number:
          min: 0
          max: 255
          mode: box
    count:
      selector:
        number:
          min: 1
          max: 64
          mode: box
    key: &key
      selector:
        text:
    uid: *uid
    wait: *wait

write_block:
  fields:
    device_id: *device_id
    block: *block
    data:
      required: true
      selector:
        text:
    key: *key
    uid: *uid
    wait: *wait
    force: *force

read_ndef:
  fields:
    device_id: *device_id
    key: *key
    uid: *uid
    wait: *wait

write_ndef:
  fields:
    device_id: *device_id
    uri:
      example: https://example.org
      selector:
        text:
    text:
      selector:
        text:
    language:
      selector:
        text:
    key: *key
    uid: *uid
    wait: *wait
    force: *force

set_person:
  fields:
    device_id: &bridge
      selector:
        device:
          filter:
            - integration: tapgate
              model: Bridge
    person: &optional_person
      example: ana
      selector:
        text:
    name:
      example: Ana García
      selector:
        text:
    cards:
      example: 302D6303
      selector:
        text:
          multiple: true
    groups:
      example: staff
      selector:
        text:
          multiple: true
    valid_from:
      example: "2027-01-07"
      selector:
        text:
    valid_until:
      example: "2027-06-30T17:00"
      selector:
        text:
    enabled:
      selector:
        boolean:
    uses:
      selector:
        number:
          min: 0
          max: 1000000
          mode: box
    revision: &revision
      example: new
      selector:
        text:

remove_person:
  fields:
    device_id: *bridge
    person: &person
      <<: *optional_person
      required: true

list_people:
  fields:
    device_id: *bridge
    search: &text
      selector:
        text:
    group: *text
    uid: *uid
    after: *text

enrol_card:
  fields:
    device_id: *device_id
    person: *person
    key: *key
    wait:
      default: 30
      selector:
        number:
          min: 1
          max: 600
          unit_of_measurement: s
          mode: box

report_lost_card:
  fields:
    device_id: *bridge
    uid:
      <<: *uid
      required: true

set_group:
  fields:
    device_id: *bridge
    group: &group
      required: true
      example: staff
      selector:
        text:
    doors:
      required: true
      selector:
        device:
          filter:
            - integration: tapgate
              model: Door
          multiple: true
    schedule:
      example: '[{"days": ["mon-fri"], "from": "08:00", "to": "17:00"}]'
      selector:
        object:
    revision: *revision

remove_group:
  fields:
    device_id: *bridge
    group: *group

lockdown:
  fields:
    device_id:
      selector:
        device:
          filter:
            - integration: tapgate
              model: Bridge
            - integration: tapgate
              model: Door
          multiple: true
    state:
      default: true
      selector:
        boolean:

mark_attendance:
  fields:
    device_id: &room
      required: true
      selector:
        device:
          filter:
            - integration: tapgate
              model: Room
    person: *person
    status:
      required: true
      selector:
        select:
          translation_key: status
          options: [present, late, absent, excused, as_tapped]
    note: *text
    lesson: *text
    date: &date
      selector:
        date:

get_register:
  fields:
    device_id: *room
    lesson: *text
    date: *date

attendance_report:
  fields:
    device_id: &room_or_bridge
      selector:
        device:
          filter:
            - integration: tapgate
              model: Room
            - integration: tapgate
              model: Bridge
    from: &required_date
      <<: *date
      required: true
    to: *required_date
    by:
      selector:
        select:
          translation_key: by
          options: [day, lesson, group, person]
    person: *text
    group: *text
    lesson: *text
    after: *text

visit_report:
  fields:
    device_id: *room_or_bridge
    from: *required_date
    to: *required_date
    by:
      selector:
        select:
          translation_key: by
          options: [day, person]
    person: *text
    after: *text

roll_call:
  fields:
    device_id: *room_or_bridge
