asyncapi: 3.0.0
info: {title: Tapgate, version: 0.1.0, description: 'The MQTT topics of one bridge. Later versions may
    add topics, fields and values, so ignore those that you do not know. With a secret, every JSON payload
    ends in `sig`, and a request also needs `id` and `time`. An empty payload on a retained topic means
    that its subject has left the config.'}
defaultContentType: application/json
servers:
  broker: {host: 127.0.0.1, protocol: mqtt, protocolVersion: 3.1.1}
channels:
  status:
    address: '{base_topic}/{bridge}/status'
    description: Whether the bridge is on the broker.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        contentType: text/plain
        payload:
          type: string
          enum: [online, offline]
  info:
    address: '{base_topic}/{bridge}/info'
    description: What the bridge has.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            api: {type: integer}
            journal_start: {type: integer}
            version: {type: string}
            id: {type: string}
            name: {type: string}
            journal: {type: string}
            timezone: {type: string}
            readers:
              type: object
              additionalProperties:
                type: object
                properties:
                  name: {type: string}
                  door: {type: string}
                  room: {type: string}
                  model:
                    type: string
                    enum: [7941m3, rfid2, m102gpc, jmy6, rc522_uart]
                  capabilities:
                    type: array
                    items:
                      type: string
                      enum: [led, beep, identity, antenna, restart, baud, key_store, sam, sam_pps, classic,
                        pages, ntag, apdu, pps, iso15693, felica, resident_id]
                  cards:
                    type: array
                    items:
                      type: string
                      enum: [iso14443a, iso14443b, iso15693, felica, resident_id]
                  leds:
                    type: array
                    items: {type: string}
                  allows:
                    type: array
                    items: {type: string}
                  requires:
                    type: array
                    items: {type: string}
                  direction:
                    type: string
                    enum: [in, out]
                required: [name, model, capabilities, cards, leds, allows]
            doors:
              type: object
              additionalProperties:
                type: object
                properties:
                  name: {type: string}
                  readers:
                    type: array
                    items: {type: string}
                  has:
                    type: array
                    items: {type: string}
                  warnings:
                    type: array
                    items: {type: string}
                  unlock_seconds: {type: number}
                required: [name, readers, has, unlock_seconds]
            rooms:
              type: object
              additionalProperties:
                type: object
                properties:
                  name: {type: string}
                  readers:
                    type: array
                    items: {type: string}
                  mode:
                    type: string
                    enum: [lessons, visits]
                required: [name, readers, mode]
            wallets:
              type: object
              additionalProperties:
                type: object
                properties:
                  name: {type: string}
                  decimals: {type: integer}
                  unit:
                    type: [string, 'null']
                  max_balance:
                    type: [integer, 'null']
                  max_debit:
                    type: [integer, 'null']
                required: [name, decimals, unit, max_balance, max_debit]
            aes_keys:
              type: array
              items: {type: string}
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [api, journal_start, version, id, name, journal, readers, doors, rooms, wallets, aes_keys]
  journal.state:
    address: '{base_topic}/{bridge}/journal/state'
    description: Whether events are being recorded.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            recording: {type: boolean}
            problem:
              type: [string, 'null']
              enum: [disk_full, damaged, unwritable, null]
            message:
              type: [string, 'null']
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [recording, problem, message]
  reader.state:
    address: '{base_topic}/{bridge}/reader/{reader}/state'
    description: A reader's state.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      reader: {$ref: '#/components/parameters/reader'}
    messages:
      message:
        payload:
          type: object
          properties:
            available: {type: boolean}
            card_present: {type: boolean}
            antenna_on: {type: boolean}
            leds:
              type: object
              additionalProperties: {type: boolean}
            problem:
              type: [string, 'null']
            errors:
              type: object
              properties:
                timeouts: {type: integer}
                damaged_frames: {type: integer}
                disconnects: {type: integer}
              required: [timeouts, damaged_frames, disconnects]
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [available, card_present, antenna_on, leds, problem, errors]
  door.state:
    address: '{base_topic}/{bridge}/door/{door}/state'
    description: A door's state.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      door: {$ref: '#/components/parameters/door'}
    messages:
      message:
        payload:
          type: object
          properties:
            locked: {type: boolean}
            forced: {type: boolean}
            held_open: {type: boolean}
            bridge_lockdown: {type: boolean}
            open:
              type: [boolean, 'null']
            tampered:
              type: [boolean, 'null']
            mode:
              type: string
              enum: [normal, open, lockdown]
            own_mode:
              type: string
              enum: [normal, open, lockdown]
            problem:
              type: [string, 'null']
              enum: [output, roster, clock, null]
            message:
              type: [string, 'null']
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [locked, forced, held_open, bridge_lockdown, open, tampered, mode, own_mode, problem,
            message]
  room.state:
    address: '{base_topic}/{bridge}/room/{room}/state'
    description: A room's state.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      room: {$ref: '#/components/parameters/room'}
    messages:
      message:
        payload:
          type: object
          properties:
            available: {type: boolean}
            lesson:
              type: [object, 'null']
              properties:
                date: {type: string, format: date}
                lesson: {type: string}
                name: {type: string}
                room: {type: string}
                group: {type: string}
                starts: {type: string, format: date-time}
                late_at: {type: string, format: date-time}
                ends: {type: string, format: date-time}
                cancelled: {type: boolean}
                unavailable_seconds: {type: integer}
              required: [date, lesson, name, room, group, starts, late_at, ends, cancelled, unavailable_seconds]
            next:
              type: [object, 'null']
              properties:
                date: {type: string, format: date}
                lesson: {type: string}
                name: {type: string}
                room: {type: string}
                group: {type: string}
                starts: {type: string, format: date-time}
                late_at: {type: string, format: date-time}
                ends: {type: string, format: date-time}
                cancelled: {type: boolean}
                unavailable_seconds: {type: integer}
              required: [date, lesson, name, room, group, starts, late_at, ends, cancelled, unavailable_seconds]
            present: {type: integer}
            late: {type: integer}
            absent: {type: integer}
            excused: {type: integer}
            visitor: {type: integer}
            inside: {type: integer}
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [available]
  event.card_tapped:
    address: '{base_topic}/{bridge}/{delivery}/card_tapped/{source}'
    description: A card has come to a reader.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/card_tapped'}
  event.card_removed:
    address: '{base_topic}/{bridge}/{delivery}/card_removed/{source}'
    description: It has left.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/card_removed'}
  event.access_granted:
    address: '{base_topic}/{bridge}/{delivery}/access_granted/{source}'
    description: A tap may open a door.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/access_granted'}
  event.access_denied:
    address: '{base_topic}/{bridge}/{delivery}/access_denied/{source}'
    description: A tap may not.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/access_denied'}
  event.door_unlocked:
    address: '{base_topic}/{bridge}/{delivery}/door_unlocked/{source}'
    description: Something other than a card has unlocked a door.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_unlocked'}
  event.door_locked:
    address: '{base_topic}/{bridge}/{delivery}/door_locked/{source}'
    description: A door is locked again.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_locked'}
  event.door_opened:
    address: '{base_topic}/{bridge}/{delivery}/door_opened/{source}'
    description: A door's contact has opened.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_opened'}
  event.door_closed:
    address: '{base_topic}/{bridge}/{delivery}/door_closed/{source}'
    description: It has closed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_closed'}
  event.door_bell:
    address: '{base_topic}/{bridge}/{delivery}/door_bell/{source}'
    description: A door's bell has been pressed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_bell'}
  event.door_tampered:
    address: '{base_topic}/{bridge}/{delivery}/door_tampered/{source}'
    description: A door's tamper switch has opened.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_tampered'}
  event.door_forced:
    address: '{base_topic}/{bridge}/{delivery}/door_forced/{source}'
    description: A locked door has opened.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_forced'}
  event.door_held_open:
    address: '{base_topic}/{bridge}/{delivery}/door_held_open/{source}'
    description: A locked door has stood open too long.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_held_open'}
  event.door_mode_changed:
    address: '{base_topic}/{bridge}/{delivery}/door_mode_changed/{source}'
    description: A door has another mode.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_mode_changed'}
  event.lockdown_changed:
    address: '{base_topic}/{bridge}/{delivery}/lockdown_changed/{source}'
    description: The lockdown of all doors has begun or ended.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/lockdown_changed'}
  event.reader_paused:
    address: '{base_topic}/{bridge}/{delivery}/reader_paused/{source}'
    description: A reader has met too many unknown cards.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/reader_paused'}
  event.passback_forgiven:
    address: '{base_topic}/{bridge}/{delivery}/passback_forgiven/{source}'
    description: Passages have been forgotten.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/passback_forgiven'}
  event.clock_doubted:
    address: '{base_topic}/{bridge}/{delivery}/clock_doubted/{source}'
    description: The clock is well before the latest time seen.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/clock_doubted'}
  event.clock_trusted:
    address: '{base_topic}/{bridge}/{delivery}/clock_trusted/{source}'
    description: It is believed again.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/clock_trusted'}
  event.person_added:
    address: '{base_topic}/{bridge}/{delivery}/person_added/{source}'
    description: The roster has someone new.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/person_added'}
  event.person_changed:
    address: '{base_topic}/{bridge}/{delivery}/person_changed/{source}'
    description: A person has been changed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/person_changed'}
  event.person_removed:
    address: '{base_topic}/{bridge}/{delivery}/person_removed/{source}'
    description: A person has been erased.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/person_removed'}
  event.card_enrolled:
    address: '{base_topic}/{bridge}/{delivery}/card_enrolled/{source}'
    description: A person has a new card.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/card_enrolled'}
  event.group_changed:
    address: '{base_topic}/{bridge}/{delivery}/group_changed/{source}'
    description: A group is new or changed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/group_changed'}
  event.group_removed:
    address: '{base_topic}/{bridge}/{delivery}/group_removed/{source}'
    description: A group has been removed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/group_removed'}
  event.holiday_changed:
    address: '{base_topic}/{bridge}/{delivery}/holiday_changed/{source}'
    description: A holiday is new or changed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/holiday_changed'}
  event.holiday_removed:
    address: '{base_topic}/{bridge}/{delivery}/holiday_removed/{source}'
    description: A holiday has been removed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/holiday_removed'}
  event.people_imported:
    address: '{base_topic}/{bridge}/{delivery}/people_imported/{source}'
    description: A file of people has gone in.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/people_imported'}
  event.lesson_changed:
    address: '{base_topic}/{bridge}/{delivery}/lesson_changed/{source}'
    description: A lesson is new or changed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/lesson_changed'}
  event.lesson_removed:
    address: '{base_topic}/{bridge}/{delivery}/lesson_removed/{source}'
    description: A lesson has left the timetable.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/lesson_removed'}
  event.lesson_cancelled:
    address: '{base_topic}/{bridge}/{delivery}/lesson_cancelled/{source}'
    description: A lesson is cancelled on a date, or no longer.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/lesson_cancelled'}
  event.lessons_imported:
    address: '{base_topic}/{bridge}/{delivery}/lessons_imported/{source}'
    description: A timetable has gone in.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/lessons_imported'}
  event.lesson_started:
    address: '{base_topic}/{bridge}/{delivery}/lesson_started/{source}'
    description: A lesson has started.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/lesson_started'}
  event.lesson_ended:
    address: '{base_topic}/{bridge}/{delivery}/lesson_ended/{source}'
    description: It has ended.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/lesson_ended'}
  event.attendance_marked:
    address: '{base_topic}/{bridge}/{delivery}/attendance_marked/{source}'
    description: A tap, or a lesson's end, has made a mark.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/attendance_marked'}
  event.attendance_corrected:
    address: '{base_topic}/{bridge}/{delivery}/attendance_corrected/{source}'
    description: Someone has corrected a mark.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/attendance_corrected'}
  event.visit_started:
    address: '{base_topic}/{bridge}/{delivery}/visit_started/{source}'
    description: A person has come in.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/visit_started'}
  event.visit_ended:
    address: '{base_topic}/{bridge}/{delivery}/visit_ended/{source}'
    description: They have gone, or their visit has been closed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/visit_ended'}
  event.visit_corrected:
    address: '{base_topic}/{bridge}/{delivery}/visit_corrected/{source}'
    description: Someone has corrected a visit.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/visit_corrected'}
  event.wallet_changed:
    address: '{base_topic}/{bridge}/{delivery}/wallet_changed/{source}'
    description: Money has moved.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/wallet_changed'}
  event.wallet_settled:
    address: '{base_topic}/{bridge}/{delivery}/wallet_settled/{source}'
    description: An unknown outcome has been decided.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/wallet_settled'}
  event.wallet_repaired:
    address: '{base_topic}/{bridge}/{delivery}/wallet_repaired/{source}'
    description: A torn block has been made whole.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/wallet_repaired'}
  event.wallet_mismatch:
    address: '{base_topic}/{bridge}/{delivery}/wallet_mismatch/{source}'
    description: The ledger cannot explain a balance.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/wallet_mismatch'}
  event.request_accepted:
    address: '{base_topic}/{bridge}/{delivery}/request_accepted/{source}'
    description: A signed request is about to act.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/request_accepted'}
  event.request_refused:
    address: '{base_topic}/{bridge}/{delivery}/request_refused/{source}'
    description: Requests have been refused.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/request_refused'}
  event.config_reloaded:
    address: '{base_topic}/{bridge}/{delivery}/config_reloaded/{source}'
    description: A changed config has been taken up.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/config_reloaded'}
  event.backup_failed:
    address: '{base_topic}/{bridge}/{delivery}/backup_failed/{source}'
    description: The daily backup could not be made.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/backup_failed'}
  request.lesson.set:
    address: '{base_topic}/{bridge}/request/lesson/set'
    description: Adds or replaces a lesson. Gives the `lesson`, and any `new_groups` that had to be made.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            lesson:
              type: object
              properties:
                id: {type: string, description: an id}
                name: {type: string, description: a name}
                room: {type: string, maxLength: 200}
                group: {type: string, description: an id}
                days:
                  type: array
                  items: {type: string, maxLength: 200}
                  maxItems: 100
                from: {type: string, description: 'a time like 08:00'}
                to: {type: string, description: 'a time like 08:00'}
                late_after_minutes: {type: integer, minimum: 0, maximum: 1440}
                valid_from:
                  type: [string, 'null']
                  format: date
                valid_until:
                  type: [string, 'null']
                  format: date
                cancelled:
                  type: array
                  items: {type: string, format: date}
                  maxItems: 2000
                revision: {type: string, maxLength: 200}
              required: [id, room, group, days, from, to]
              additionalProperties: false
            revision: {type: string, description: '[a revision](people.md#revisions)'}
          required: [lesson]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.lesson.set:
    address: '{base_topic}/{bridge}/response/lesson/set'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  lesson:
                    type: object
                    properties:
                      id: {type: string}
                      revision: {type: string}
                      name: {type: string}
                      room: {type: string}
                      group: {type: string}
                      days:
                        type: array
                        items: {type: string}
                      from: {type: string}
                      to: {type: string}
                      late_after_minutes: {type: integer}
                      valid_from:
                        type: [string, 'null']
                        format: date
                      valid_until:
                        type: [string, 'null']
                        format: date
                      cancelled:
                        type: array
                        items: {type: string, format: date}
                    required: [id, revision, name, room, group, days, from, to, late_after_minutes, valid_from,
                      valid_until, cancelled]
                  new_groups:
                    type: array
                    items: {type: string}
                required: [lesson, new_groups]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.lesson.list:
    address: '{base_topic}/{bridge}/request/lesson/list'
    description: Gives the `lessons`, and whether there are `more`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            after: {type: string, maxLength: 200, default: ''}
            limit: {type: integer, minimum: 1, default: 100}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.lesson.list:
    address: '{base_topic}/{bridge}/response/lesson/list'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  lessons:
                    type: array
                    items:
                      type: object
                      properties:
                        id: {type: string}
                        revision: {type: string}
                        name: {type: string}
                        room: {type: string}
                        group: {type: string}
                        days:
                          type: array
                          items: {type: string}
                        from: {type: string}
                        to: {type: string}
                        late_after_minutes: {type: integer}
                        valid_from:
                          type: [string, 'null']
                          format: date
                        valid_until:
                          type: [string, 'null']
                          format: date
                        cancelled:
                          type: array
                          items: {type: string, format: date}
                      required: [id, revision, name, room, group, days, from, to, late_after_minutes,
                        valid_from, valid_until, cancelled]
                  more: {type: boolean}
                required: [lessons, more]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.lesson.remove:
    address: '{base_topic}/{bridge}/request/lesson/remove'
    description: Removes a lesson from the timetable. Its registers stay.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            lesson:
              type: [string, object]
          required: [lesson]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.lesson.remove:
    address: '{base_topic}/{bridge}/response/lesson/remove'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.lesson.cancel:
    address: '{base_topic}/{bridge}/request/lesson/cancel'
    description: Cancels it on one date, which may be past. With `cancelled` false, it takes that back.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            lesson:
              type: [string, object]
            date: {type: string, format: date}
            cancelled: {type: boolean, default: true}
          required: [lesson, date]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.lesson.cancel:
    address: '{base_topic}/{bridge}/response/lesson/cancel'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.lesson.calendar:
    address: '{base_topic}/{bridge}/request/lesson/calendar'
    description: Gives the `sittings` of up to 400 days, and whether there are `more` than it gives.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            from: {type: string, format: date}
            to: {type: string, format: date}
            room: {type: string, maxLength: 200}
          required: [from, to]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.lesson.calendar:
    address: '{base_topic}/{bridge}/response/lesson/calendar'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  sittings:
                    type: array
                    items:
                      type: object
                      properties:
                        date: {type: string, format: date}
                        lesson: {type: string}
                        name: {type: string}
                        room: {type: string}
                        group: {type: string}
                        starts: {type: string, format: date-time}
                        late_at: {type: string, format: date-time}
                        ends: {type: string, format: date-time}
                        cancelled: {type: boolean}
                        unavailable_seconds: {type: integer}
                      required: [date, lesson, name, room, group, starts, late_at, ends, cancelled, unavailable_seconds]
                  more: {type: boolean}
                required: [sittings, more]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.attendance.register:
    address: '{base_topic}/{bridge}/request/attendance/register'
    description: 'Gives a register: of a `lesson` on a `date`, by default today, or of the lesson that
      a `room` has now.'
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            room: {type: string, maxLength: 200}
            lesson:
              type: [string, object]
            date: {type: string, format: date}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.attendance.register:
    address: '{base_topic}/{bridge}/response/attendance/register'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  lesson:
                    type: [object, 'null']
                    properties:
                      date: {type: string, format: date}
                      lesson: {type: string}
                      name: {type: string}
                      room: {type: string}
                      group: {type: string}
                      starts: {type: string, format: date-time}
                      late_at: {type: string, format: date-time}
                      ends: {type: string, format: date-time}
                      cancelled: {type: boolean}
                      unavailable_seconds: {type: integer}
                    required: [date, lesson, name, room, group, starts, late_at, ends, cancelled, unavailable_seconds]
                  marks:
                    type: array
                    items:
                      type: object
                      properties:
                        person: {type: string}
                        name: {type: string}
                        status:
                          type: string
                          enum: [present, late, absent, excused, visitor, expected]
                        corrected: {type: boolean}
                        tapped_at:
                          type: [string, 'null']
                          format: date-time
                        note:
                          type: [string, 'null']
                        tapped:
                          type: [string, 'null']
                          enum: [present, late, absent, excused, visitor, expected, null]
                        by:
                          type: [string, 'null']
                      required: [person, name, status, corrected, tapped_at, note, tapped, by]
                  outages:
                    type: array
                    items:
                      type: object
                      properties:
                        reader:
                          type: [string, 'null']
                        from: {type: string, format: date-time}
                        to: {type: string, format: date-time}
                      required: [reader, from, to]
                  time: {type: string, format: date-time}
                required: [lesson, marks, outages, time]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.attendance.mark:
    address: '{base_topic}/{bridge}/request/attendance/mark'
    description: Corrects a mark on such a register. `as_tapped` takes a correction back.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            room: {type: string, maxLength: 200}
            lesson:
              type: [string, object]
            date: {type: string, format: date}
            person:
              type: [string, object]
            status:
              enum: [present, late, absent, excused, as_tapped]
            note: {type: string, maxLength: 500}
            by: {type: string, maxLength: 200}
          required: [person, status]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.attendance.mark:
    address: '{base_topic}/{bridge}/response/attendance/mark'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.attendance.report:
    address: '{base_topic}/{bridge}/request/attendance/report'
    description: Gives `rows`, whether there are `more`, and the `after` of the next page.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            from: {type: string, format: date}
            to: {type: string, format: date}
            by:
              enum: [day, lesson, group, person]
            room: {type: string, maxLength: 200}
            person:
              type: [string, object]
            lesson:
              type: [string, object]
            group:
              type: [string, object]
            status:
              enum: [present, late, absent, excused, visitor, expected]
            after: {type: string, maxLength: 1000, default: ''}
            limit: {type: integer, minimum: 1, default: 100}
          required: [from, to]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.attendance.report:
    address: '{base_topic}/{bridge}/response/attendance/report'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  rows:
                    type: array
                    items:
                      type: object
                      properties:
                        person: {type: string}
                        name: {type: string}
                        status:
                          type: string
                          enum: [present, late, absent, excused, visitor, expected]
                        corrected: {type: boolean}
                        tapped_at:
                          type: [string, 'null']
                          format: date-time
                        note:
                          type: [string, 'null']
                        date: {type: string, format: date}
                        lesson: {type: string}
                        room: {type: string}
                        group: {type: string}
                        rate:
                          type: [number, 'null']
                        present: {type: integer}
                        late: {type: integer}
                        absent: {type: integer}
                        excused: {type: integer}
                        unsure: {type: integer}
                        unavailable_seconds: {type: integer}
                  more: {type: boolean}
                  after:
                    type: [string, 'null']
                required: [rows, more, after]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.visit.report:
    address: '{base_topic}/{bridge}/request/visit/report'
    description: Gives `rows` of visits or of their sums, whether there are `more`, and the next `after`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            from: {type: string, format: date}
            to: {type: string, format: date}
            by:
              enum: [day, person]
            room: {type: string, maxLength: 200}
            person:
              type: [string, object]
            after: {type: string, maxLength: 1000, default: ''}
            limit: {type: integer, minimum: 1, default: 100}
          required: [from, to]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.visit.report:
    address: '{base_topic}/{bridge}/response/visit/report'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  rows:
                    type: array
                    items:
                      type: object
                      properties:
                        person: {type: string}
                        name: {type: string}
                        visit: {type: integer}
                        from:
                          type: [string, 'null']
                          format: date-time
                        to:
                          type: [string, 'null']
                          format: date-time
                        hours:
                          type: [number, 'null']
                        flag:
                          type: [string, 'null']
                          enum: [no_check_in, no_check_out, null]
                        date: {type: string, format: date}
                        room: {type: string}
                        note:
                          type: [string, 'null']
                        tapped_in:
                          type: [string, 'null']
                          format: date-time
                        tapped_out:
                          type: [string, 'null']
                          format: date-time
                        visits: {type: integer}
                        flagged: {type: integer}
                  more: {type: boolean}
                  after:
                    type: [string, 'null']
                required: [rows, more, after]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.visit.correct:
    address: '{base_topic}/{bridge}/request/visit/correct'
    description: Gives a visit another start or end. The times of its taps stay beside them.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            visit: {type: integer, minimum: 1}
            from: {type: string, description: 'a date or a time like 2026-12-21T08:00'}
            to: {type: string, description: 'a date or a time like 2026-12-21T08:00'}
            note: {type: string, maxLength: 500}
            by: {type: string, maxLength: 200}
          required: [visit]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.visit.correct:
    address: '{base_topic}/{bridge}/response/visit/correct'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.attendance.inside:
    address: '{base_topic}/{bridge}/request/attendance/inside'
    description: Gives the `people` who are inside, and whether there are `more`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            place: {type: string, maxLength: 200}
            after: {type: string, maxLength: 200, default: ''}
            limit: {type: integer, minimum: 1, default: 100}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.attendance.inside:
    address: '{base_topic}/{bridge}/response/attendance/inside'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  people:
                    type: array
                    items:
                      type: object
                      properties:
                        person: {type: string}
                        name: {type: string}
                        place: {type: string}
                        kind:
                          type: string
                          enum: [lesson, visit, door]
                        since: {type: string, format: date-time}
                      required: [person, name, place, kind, since]
                  more: {type: boolean}
                required: [people, more]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.bridge.ping:
    address: '{base_topic}/{bridge}/request/bridge/ping'
    description: Gives the bridge's `time`, a `seq` that every later event exceeds, and its `run`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.bridge.ping:
    address: '{base_topic}/{bridge}/response/bridge/ping'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  time: {type: string, format: date-time}
                  seq: {type: integer}
                  run: {type: string}
                required: [time, seq, run]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.bridge.status:
    address: '{base_topic}/{bridge}/request/bridge/status'
    description: 'Gives what the retained topics should hold now: `info`, the state of the `journal`,
      and by their ids those of the `readers`, `doors` and `rooms`. Its `lockdown` says whether that is
      `on`, and `saved`.'
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.bridge.status:
    address: '{base_topic}/{bridge}/response/bridge/status'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  info:
                    type: object
                    properties:
                      api: {type: integer}
                      journal_start: {type: integer}
                      version: {type: string}
                      id: {type: string}
                      name: {type: string}
                      journal: {type: string}
                      timezone: {type: string}
                      readers:
                        type: object
                        additionalProperties:
                          type: object
                          properties:
                            name: {type: string}
                            door: {type: string}
                            room: {type: string}
                            model:
                              type: string
                              enum: [7941m3, rfid2, m102gpc, jmy6, rc522_uart]
                            capabilities:
                              type: array
                              items:
                                type: string
                                enum: [led, beep, identity, antenna, restart, baud, key_store, sam, sam_pps,
                                  classic, pages, ntag, apdu, pps, iso15693, felica, resident_id]
                            cards:
                              type: array
                              items:
                                type: string
                                enum: [iso14443a, iso14443b, iso15693, felica, resident_id]
                            leds:
                              type: array
                              items: {type: string}
                            allows:
                              type: array
                              items: {type: string}
                            requires:
                              type: array
                              items: {type: string}
                            direction:
                              type: string
                              enum: [in, out]
                          required: [name, model, capabilities, cards, leds, allows]
                      doors:
                        type: object
                        additionalProperties:
                          type: object
                          properties:
                            name: {type: string}
                            readers:
                              type: array
                              items: {type: string}
                            has:
                              type: array
                              items: {type: string}
                            warnings:
                              type: array
                              items: {type: string}
                            unlock_seconds: {type: number}
                          required: [name, readers, has, unlock_seconds]
                      rooms:
                        type: object
                        additionalProperties:
                          type: object
                          properties:
                            name: {type: string}
                            readers:
                              type: array
                              items: {type: string}
                            mode:
                              type: string
                              enum: [lessons, visits]
                          required: [name, readers, mode]
                      wallets:
                        type: object
                        additionalProperties:
                          type: object
                          properties:
                            name: {type: string}
                            decimals: {type: integer}
                            unit:
                              type: [string, 'null']
                            max_balance:
                              type: [integer, 'null']
                            max_debit:
                              type: [integer, 'null']
                          required: [name, decimals, unit, max_balance, max_debit]
                      aes_keys:
                        type: array
                        items: {type: string}
                    required: [api, journal_start, version, id, name, journal, readers, doors, rooms,
                      wallets, aes_keys]
                  journal:
                    type: object
                    properties:
                      recording: {type: boolean}
                      problem:
                        type: [string, 'null']
                        enum: [disk_full, damaged, unwritable, null]
                      message:
                        type: [string, 'null']
                    required: [recording, problem, message]
                  lockdown:
                    type: object
                    properties:
                      'on': {type: boolean}
                      saved: {type: boolean}
                    required: ['on', saved]
                  readers:
                    type: object
                    additionalProperties:
                      type: object
                      properties:
                        available: {type: boolean}
                        card_present: {type: boolean}
                        antenna_on: {type: boolean}
                        leds:
                          type: object
                          additionalProperties: {type: boolean}
                        problem:
                          type: [string, 'null']
                        errors:
                          type: object
                          properties:
                            timeouts: {type: integer}
                            damaged_frames: {type: integer}
                            disconnects: {type: integer}
                          required: [timeouts, damaged_frames, disconnects]
                      required: [available, card_present, antenna_on, leds, problem, errors]
                  doors:
                    type: object
                    additionalProperties:
                      type: object
                      properties:
                        locked: {type: boolean}
                        forced: {type: boolean}
                        held_open: {type: boolean}
                        bridge_lockdown: {type: boolean}
                        open:
                          type: [boolean, 'null']
                        tampered:
                          type: [boolean, 'null']
                        mode:
                          type: string
                          enum: [normal, open, lockdown]
                        own_mode:
                          type: string
                          enum: [normal, open, lockdown]
                        problem:
                          type: [string, 'null']
                          enum: [output, roster, clock, null]
                        message:
                          type: [string, 'null']
                      required: [locked, forced, held_open, bridge_lockdown, open, tampered, mode, own_mode,
                        problem, message]
                  rooms:
                    type: object
                    additionalProperties:
                      type: object
                      properties:
                        available: {type: boolean}
                        lesson:
                          type: [object, 'null']
                          properties:
                            date: {type: string, format: date}
                            lesson: {type: string}
                            name: {type: string}
                            room: {type: string}
                            group: {type: string}
                            starts: {type: string, format: date-time}
                            late_at: {type: string, format: date-time}
                            ends: {type: string, format: date-time}
                            cancelled: {type: boolean}
                            unavailable_seconds: {type: integer}
                          required: [date, lesson, name, room, group, starts, late_at, ends, cancelled,
                            unavailable_seconds]
                        next:
                          type: [object, 'null']
                          properties:
                            date: {type: string, format: date}
                            lesson: {type: string}
                            name: {type: string}
                            room: {type: string}
                            group: {type: string}
                            starts: {type: string, format: date-time}
                            late_at: {type: string, format: date-time}
                            ends: {type: string, format: date-time}
                            cancelled: {type: boolean}
                            unavailable_seconds: {type: integer}
                          required: [date, lesson, name, room, group, starts, late_at, ends, cancelled,
                            unavailable_seconds]
                        present: {type: integer}
                        late: {type: integer}
                        absent: {type: integer}
                        excused: {type: integer}
                        visitor: {type: integer}
                        inside: {type: integer}
                      required: [available]
                required: [info, journal, lockdown, readers, doors, rooms]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.events.since:
    address: '{base_topic}/{bridge}/request/events/since'
    description: Gives the `events` after `seq`, oldest first, and whether there are `more`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            seq: {type: integer, minimum: 0, default: 0}
            limit: {type: integer, minimum: 1, default: 100}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.events.since:
    address: '{base_topic}/{bridge}/response/events/since'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  events:
                    type: array
                    items: {$ref: '#/components/schemas/event'}
                  more: {type: boolean}
                required: [events, more]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.events.search:
    address: '{base_topic}/{bridge}/request/events/search'
    description: Gives the matching `events` before that `seq`, newest first. While there may be `more`,
      it gives the `before` of the next page, and this one may be empty.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            types:
              type: array
              items: {type: string, maxLength: 200}
              maxItems: 100
            door: {type: string, maxLength: 200}
            reader: {type: string, maxLength: 200}
            person: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            from: {type: string, format: date}
            to: {type: string, format: date}
            before: {type: integer, minimum: 1}
            limit: {type: integer, minimum: 1, default: 100}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.events.search:
    address: '{base_topic}/{bridge}/response/events/search'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  events:
                    type: array
                    items: {$ref: '#/components/schemas/event'}
                  more: {type: boolean}
                  before:
                    type: [integer, 'null']
                required: [events, more, before]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.info:
    address: '{base_topic}/{bridge}/request/card/info'
    description: Gives the `card_type`, and the `atqa`, `sak` and `chip` where they can be told.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.info:
    address: '{base_topic}/{bridge}/response/card/info'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  card_type:
                    type: string
                    enum: [classic_1k, classic_4k, ultralight, desfire, iso14443_4, unknown, iso14443b,
                      iso15693, felica, resident_id]
                  atqa:
                    type: [string, 'null']
                    pattern: ^[0-9A-F]*$
                  sak:
                    type: [string, 'null']
                    pattern: ^[0-9A-F]*$
                  chip:
                    type: [string, 'null']
                required: [uid, card_type, atqa, sak, chip]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.cancel:
    address: '{base_topic}/{bridge}/request/card/cancel'
    description: Ends a request that waits for a card. Gives whether one was `cancelled`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            request_id:
              type: [string, integer]
          required: [request_id]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.cancel:
    address: '{base_topic}/{bridge}/response/card/cancel'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  cancelled: {type: boolean}
                required: [cancelled]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.read:
    address: '{base_topic}/{bridge}/request/card/read'
    description: Gives the `data` of `count` blocks from `block`, or of a whole `sector`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            block: {type: integer, minimum: 0, maximum: 255}
            count: {type: integer, minimum: 1, maximum: 256}
            sector: {type: integer, minimum: 0, maximum: 39}
            key: {type: string, maxLength: 200, default: factory}
            key_type:
              enum: [a, b]
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.read:
    address: '{base_topic}/{bridge}/response/card/read'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  data: {type: string, pattern: '^[0-9A-F]*$'}
                required: [uid, data]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.write:
    address: '{base_topic}/{bridge}/request/card/write'
    description: Writes `data` from `block` on, and reads it back.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            block: {type: integer, minimum: 0, maximum: 255}
            data: {type: string, description: hex of 16 to 4096 bytes in steps of 16}
            key: {type: string, maxLength: 200, default: factory}
            key_type:
              enum: [a, b]
            force: {type: boolean, default: false}
          required: [reader, block, data]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.write:
    address: '{base_topic}/{bridge}/response/card/write'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  data: {type: string, pattern: '^[0-9A-F]*$'}
                required: [uid, data]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.set_keys:
    address: '{base_topic}/{bridge}/request/card/set_keys'
    description: Gives a `sector` the keys named by `new_key`, and other `access` bits if there are any.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            sector: {type: integer, minimum: 0, maximum: 39}
            new_key: {type: string, maxLength: 200}
            access: {type: string, description: hex of 3 to 4 bytes}
            key: {type: string, maxLength: 200, default: factory}
            key_type:
              enum: [a, b]
            force: {type: boolean, default: false}
          required: [reader, sector, new_key]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.set_keys:
    address: '{base_topic}/{bridge}/response/card/set_keys'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                required: [uid]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.dump:
    address: '{base_topic}/{bridge}/request/card/dump'
    description: Gives the whole card's `data`, its `size`, the `unread` blocks, and the names of each
      sector's `keys`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            key: {type: string, maxLength: 200}
            size:
              enum: [mini, 1k, 4k]
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.dump:
    address: '{base_topic}/{bridge}/response/card/dump'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  data: {type: string, pattern: '^[0-9A-F]*$'}
                  size: {type: string}
                  unread:
                    type: array
                    items: {type: integer}
                  keys:
                    type: array
                    items:
                      type: object
                      properties:
                        a:
                          type: [string, 'null']
                        b:
                          type: [string, 'null']
                      required: [a, b]
                required: [uid, data, size, unread, keys]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.restore:
    address: '{base_topic}/{bridge}/request/card/restore'
    description: Writes the data blocks of a dump. Gives the blocks that differ and were `skipped`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            data: {type: string, description: hex of 320 to 4096 bytes in steps of 16}
            key: {type: string, maxLength: 200}
          required: [reader, data]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.restore:
    address: '{base_topic}/{bridge}/response/card/restore'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  skipped:
                    type: array
                    items: {type: integer}
                required: [uid, skipped]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.personalise:
    address: '{base_topic}/{bridge}/request/card/personalise'
    description: Gives a DESFire our application with that AES `key`, or changes it to that from another
      of the config's.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            key: {type: string, maxLength: 200}
          required: [reader, key]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.personalise:
    address: '{base_topic}/{bridge}/response/card/personalise'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                required: [uid]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.bridge.lockdown:
    address: '{base_topic}/{bridge}/request/bridge/lockdown'
    description: Begins or ends the lockdown of all doors. Gives `on`, the states of the `doors`, and
      whether it is `saved`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            'on': {type: boolean}
          required: ['on']
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.bridge.lockdown:
    address: '{base_topic}/{bridge}/response/bridge/lockdown'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  'on': {type: boolean}
                  saved: {type: boolean}
                  doors:
                    type: object
                    additionalProperties:
                      type: object
                      properties:
                        locked: {type: boolean}
                        forced: {type: boolean}
                        held_open: {type: boolean}
                        bridge_lockdown: {type: boolean}
                        open:
                          type: [boolean, 'null']
                        tampered:
                          type: [boolean, 'null']
                        mode:
                          type: string
                          enum: [normal, open, lockdown]
                        own_mode:
                          type: string
                          enum: [normal, open, lockdown]
                        problem:
                          type: [string, 'null']
                          enum: [output, roster, clock, null]
                        message:
                          type: [string, 'null']
                      required: [locked, forced, held_open, bridge_lockdown, open, tampered, mode, own_mode,
                        problem, message]
                required: ['on', saved, doors]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.door.unlock:
    address: '{base_topic}/{bridge}/request/door/unlock'
    description: Unlocks for `seconds`, by default the door's `unlock_seconds`. Gives its state.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            door: {type: string, maxLength: 200}
            seconds: {type: number, minimum: 0.1, maximum: 86400}
          required: [door]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.door.unlock:
    address: '{base_topic}/{bridge}/response/door/unlock'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  locked: {type: boolean}
                  forced: {type: boolean}
                  held_open: {type: boolean}
                  bridge_lockdown: {type: boolean}
                  open:
                    type: [boolean, 'null']
                  tampered:
                    type: [boolean, 'null']
                  mode:
                    type: string
                    enum: [normal, open, lockdown]
                  own_mode:
                    type: string
                    enum: [normal, open, lockdown]
                  problem:
                    type: [string, 'null']
                    enum: [output, roster, clock, null]
                  message:
                    type: [string, 'null']
                required: [locked, forced, held_open, bridge_lockdown, open, tampered, mode, own_mode,
                  problem, message]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.door.lock:
    address: '{base_topic}/{bridge}/request/door/lock'
    description: Locks now. It also ends the mode `open`, and open hours that are under way. Gives its
      state.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            door: {type: string, maxLength: 200}
          required: [door]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.door.lock:
    address: '{base_topic}/{bridge}/response/door/lock'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  locked: {type: boolean}
                  forced: {type: boolean}
                  held_open: {type: boolean}
                  bridge_lockdown: {type: boolean}
                  open:
                    type: [boolean, 'null']
                  tampered:
                    type: [boolean, 'null']
                  mode:
                    type: string
                    enum: [normal, open, lockdown]
                  own_mode:
                    type: string
                    enum: [normal, open, lockdown]
                  problem:
                    type: [string, 'null']
                    enum: [output, roster, clock, null]
                  message:
                    type: [string, 'null']
                  saved: {type: boolean}
                required: [locked, forced, held_open, bridge_lockdown, open, tampered, mode, own_mode,
                  problem, message, saved]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.door.mode:
    address: '{base_topic}/{bridge}/request/door/mode'
    description: Sets the mode. Gives the door's state, and whether the mode is `saved` on the disk.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            door: {type: string, maxLength: 200}
            mode:
              enum: [normal, open, lockdown]
          required: [door, mode]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.door.mode:
    address: '{base_topic}/{bridge}/response/door/mode'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  locked: {type: boolean}
                  forced: {type: boolean}
                  held_open: {type: boolean}
                  bridge_lockdown: {type: boolean}
                  open:
                    type: [boolean, 'null']
                  tampered:
                    type: [boolean, 'null']
                  mode:
                    type: string
                    enum: [normal, open, lockdown]
                  own_mode:
                    type: string
                    enum: [normal, open, lockdown]
                  problem:
                    type: [string, 'null']
                    enum: [output, roster, clock, null]
                  message:
                    type: [string, 'null']
                  saved: {type: boolean}
                required: [locked, forced, held_open, bridge_lockdown, open, tampered, mode, own_mode,
                  problem, message, saved]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.door.forgive:
    address: '{base_topic}/{bridge}/request/door/forgive'
    description: Forgets on which side of the door a person is, or without one, everybody.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            door: {type: string, maxLength: 200}
            person:
              type: [string, object]
          required: [door]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.door.forgive:
    address: '{base_topic}/{bridge}/response/door/forgive'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.access.explain:
    address: '{base_topic}/{bridge}/request/access/explain'
    description: Gives whether a tap would be `granted`, its `reason`, and the `person`. It changes nothing.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            door: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            at: {type: string, description: 'a date or a time like 2026-12-21T08:00'}
            direction:
              enum: [in, out]
          required: [door, uid]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.access.explain:
    address: '{base_topic}/{bridge}/response/access/explain'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  granted: {type: boolean}
                  person:
                    type: [string, 'null']
                  name:
                    type: [string, 'null']
                  groups:
                    type: array
                    items: {type: string}
                  reason:
                    type: string
                    enum: [allowed, leaving, lockdown, unknown_card, lost_card, unauthenticated_card,
                      replayed_exchange, check_interrupted, disabled, not_yet_valid, expired, no_permission,
                      outside_schedule, holiday, clock_unreliable, no_uses_left, anti_passback, interlock,
                      enrolment, stale_tap, roster_unavailable]
                  passback: {type: boolean}
                required: [granted, person, name, groups, reason]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.clock.accept:
    address: '{base_topic}/{bridge}/request/clock/accept'
    description: Says that the bridge's clock is right, and so ends any doubt.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.clock.accept:
    address: '{base_topic}/{bridge}/response/clock/accept'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.group.set:
    address: '{base_topic}/{bridge}/request/group/set'
    description: Adds or replaces a group. With `merge`, the fields that are not given stay as they are.
      Gives the `group`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            group:
              type: object
              properties:
                id: {type: string, description: an id}
                doors:
                  type: array
                  items: {type: string, maxLength: 200}
                  maxItems: 1000
                schedule:
                  type: array
                  items:
                    type: object
                    properties:
                      days:
                        type: array
                        items: {type: string, maxLength: 200}
                        maxItems: 100
                      from: {type: string, description: 'a time like 08:00'}
                      to: {type: string, description: 'a time like 08:00'}
                    required: [days, from, to]
                    additionalProperties: false
                  maxItems: 100
                members: {type: integer, minimum: 0}
                revision: {type: string, maxLength: 200}
              required: [id]
              additionalProperties: false
            merge: {type: boolean, default: false}
            revision: {type: string, description: '[a revision](people.md#revisions)'}
          required: [group]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.group.set:
    address: '{base_topic}/{bridge}/response/group/set'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  group:
                    type: object
                    properties:
                      id: {type: string}
                      revision: {type: string}
                      doors:
                        type: array
                        items: {type: string}
                      schedule:
                        type: array
                        items:
                          type: object
                          properties:
                            days:
                              type: array
                              items: {type: string}
                            from: {type: string}
                            to: {type: string}
                          required: [days, from, to]
                    required: [id, revision, doors, schedule]
                required: [group]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.group.list:
    address: '{base_topic}/{bridge}/request/group/list'
    description: Gives the `groups`, each with its number of `members`, and whether there are `more`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            after: {type: string, maxLength: 200, default: ''}
            limit: {type: integer, minimum: 1, default: 100}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.group.list:
    address: '{base_topic}/{bridge}/response/group/list'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  groups:
                    type: array
                    items:
                      type: object
                      properties:
                        id: {type: string}
                        revision: {type: string}
                        doors:
                          type: array
                          items: {type: string}
                        schedule:
                          type: array
                          items:
                            type: object
                            properties:
                              days:
                                type: array
                                items: {type: string}
                              from: {type: string}
                              to: {type: string}
                            required: [days, from, to]
                        members: {type: integer}
                      required: [id, revision, doors, schedule, members]
                  more: {type: boolean}
                required: [groups, more]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.group.remove:
    address: '{base_topic}/{bridge}/request/group/remove'
    description: Removes a group, and takes its members out of it.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            group:
              type: [string, object]
          required: [group]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.group.remove:
    address: '{base_topic}/{bridge}/response/group/remove'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.holiday.set:
    address: '{base_topic}/{bridge}/request/holiday/set'
    description: Adds or replaces a holiday. Gives the `holiday`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            holiday:
              type: object
              properties:
                id: {type: string, description: an id}
                from: {type: string, format: date}
                to: {type: string, format: date}
                yearly: {type: boolean}
                revision: {type: string, maxLength: 200}
              required: [id, from]
              additionalProperties: false
            revision: {type: string, description: '[a revision](people.md#revisions)'}
          required: [holiday]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.holiday.set:
    address: '{base_topic}/{bridge}/response/holiday/set'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  holiday:
                    type: object
                    properties:
                      id: {type: string}
                      revision: {type: string}
                      from: {type: string, format: date}
                      to: {type: string, format: date}
                      yearly: {type: boolean}
                    required: [id, revision, from, to, yearly]
                required: [holiday]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.holiday.list:
    address: '{base_topic}/{bridge}/request/holiday/list'
    description: Gives the `holidays`, and whether there are `more`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            after: {type: string, maxLength: 200, default: ''}
            limit: {type: integer, minimum: 1, default: 100}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.holiday.list:
    address: '{base_topic}/{bridge}/response/holiday/list'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  holidays:
                    type: array
                    items:
                      type: object
                      properties:
                        id: {type: string}
                        revision: {type: string}
                        from: {type: string, format: date}
                        to: {type: string, format: date}
                        yearly: {type: boolean}
                      required: [id, revision, from, to, yearly]
                  more: {type: boolean}
                required: [holidays, more]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.holiday.remove:
    address: '{base_topic}/{bridge}/request/holiday/remove'
    description: Removes a holiday.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            holiday:
              type: [string, object]
          required: [holiday]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.holiday.remove:
    address: '{base_topic}/{bridge}/response/holiday/remove'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.import.upload:
    address: '{base_topic}/{bridge}/request/import/upload'
    description: Takes a piece of a file, in base64. The first piece has no `upload`, and gets that name.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            upload: {type: string, maxLength: 200}
            offset: {type: integer, minimum: 0, maximum: 268435456, default: 0}
            data: {type: string, maxLength: 1048576}
          required: [data]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.import.upload:
    address: '{base_topic}/{bridge}/response/import/upload'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  upload: {type: string}
                  size: {type: integer}
                required: [upload, size]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.import.start:
    address: '{base_topic}/{bridge}/request/import/start'
    description: Starts to import it. After a dry run it can be started again, and then makes only the
      changes that were previewed.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            upload: {type: string, maxLength: 200}
            kind:
              enum: [people, lessons]
              default: people
            dry_run: {type: boolean}
            remove_missing: {type: boolean}
            skip_bad_cards: {type: boolean}
            skip_other_rooms: {type: boolean}
            cards:
              enum: [hex, decimal-be, decimal-le]
            dates:
              enum: [dmy, mdy, ymd]
            encoding: {type: string, maxLength: 200}
            sheet: {type: string, maxLength: 200}
            doors:
              type: array
              items: {type: string, maxLength: 200}
              maxItems: 4
            room: {type: string, maxLength: 200}
            group: {type: string, description: an id}
            plan: {type: string, maxLength: 200}
          required: [upload]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.import.start:
    address: '{base_topic}/{bridge}/response/import/start'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.import.status:
    address: '{base_topic}/{bridge}/request/import/status'
    description: Gives its `state`, and then a page of its `report`, with the `after` of any `more`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            upload: {type: string, maxLength: 200}
            after: {type: integer, minimum: 0, default: 0}
            limit: {type: integer, minimum: 1, default: 100}
          required: [upload]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.import.status:
    address: '{base_topic}/{bridge}/response/import/status'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  state:
                    type: string
                    enum: [uploading, running, done, refused, conflict, failed, cancelled]
                  stage: {type: string}
                  message: {type: string}
                  plan: {type: string}
                  done: {type: integer}
                  total: {type: integer}
                  problems: {type: integer}
                  added: {type: integer}
                  changed: {type: integer}
                  removed: {type: integer}
                  unchanged: {type: integer}
                  report:
                    type: array
                    items:
                      type: object
                      properties:
                        kind:
                          type: string
                          enum: [note, problem, added, changed, removed]
                        row:
                          type: [integer, 'null']
                        text: {type: string}
                        person: {type: string}
                        lesson: {type: string}
                        name: {type: string}
                        fields:
                          type: object
                          additionalProperties:
                            type: object
                            properties:
                              from: {}
                              to: {}
                            required: [from, to]
                      required: [kind]
                  more: {type: boolean}
                  after: {type: integer}
                required: [state, report, more, after]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.import.cancel:
    address: '{base_topic}/{bridge}/request/import/cancel'
    description: Stops it, unless it is being saved. If it is not running, the file is dropped.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            upload: {type: string, maxLength: 200}
          required: [upload]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.import.cancel:
    address: '{base_topic}/{bridge}/response/import/cancel'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.iso15693.info:
    address: '{base_topic}/{bridge}/request/iso15693/info'
    description: Gives the tag's `afi`, `dsfid`, `blocks`, `block_bytes`, `chip_reference`, and the blocks
      that are `locked`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.iso15693.info:
    address: '{base_topic}/{bridge}/response/iso15693/info'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  dsfid:
                    type: [integer, 'null']
                  afi:
                    type: [integer, 'null']
                  blocks:
                    type: [integer, 'null']
                  block_bytes:
                    type: [integer, 'null']
                  chip_reference:
                    type: [integer, 'null']
                  locked:
                    type: [array, 'null']
                    items: {type: integer}
                required: [uid, dsfid, afi, blocks, block_bytes, chip_reference, locked]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.iso15693.read:
    address: '{base_topic}/{bridge}/request/iso15693/read'
    description: Gives the `data` of `count` blocks from `block`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            block: {type: integer, minimum: 0, maximum: 255}
            count: {type: integer, minimum: 1, maximum: 256, default: 1}
          required: [reader, block]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.iso15693.read:
    address: '{base_topic}/{bridge}/response/iso15693/read'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  data: {type: string, pattern: '^[0-9A-F]*$'}
                required: [uid, data]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.iso15693.write:
    address: '{base_topic}/{bridge}/request/iso15693/write'
    description: Writes `data` from `block` on, and reads it back.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            block: {type: integer, minimum: 0, maximum: 255}
            data: {type: string, description: hex of 4 to 1024 bytes in steps of 4}
          required: [reader, block, data]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.iso15693.write:
    address: '{base_topic}/{bridge}/response/iso15693/write'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                required: [uid]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.iso15693.set:
    address: '{base_topic}/{bridge}/request/iso15693/set'
    description: Changes the tag's `afi`, its `dsfid`, or both.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            afi: {type: integer, minimum: 0, maximum: 255}
            dsfid: {type: integer, minimum: 0, maximum: 255}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.iso15693.set:
    address: '{base_topic}/{bridge}/response/iso15693/set'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                required: [uid]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.iso15693.lock:
    address: '{base_topic}/{bridge}/request/iso15693/lock'
    description: Locks a `block`, the `afi` or the `dsfid` for good.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            block: {type: integer, minimum: 0, maximum: 255}
            afi: {type: boolean, default: false}
            dsfid: {type: boolean, default: false}
            force: {type: boolean, default: false}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.iso15693.lock:
    address: '{base_topic}/{bridge}/response/iso15693/lock'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                required: [uid]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.set:
    address: '{base_topic}/{bridge}/request/person/set'
    description: Adds or replaces a person. With `merge`, the fields that are not given stay as they are.
      Gives the `person`, and any `new_groups` that had to be made.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            person:
              type: object
              properties:
                id: {type: string, description: an id}
                name: {type: string, description: a name}
                cards:
                  type: array
                  items: {type: string, description: a UID}
                  maxItems: 100
                lost_cards:
                  type: array
                  items: {type: string, description: a UID}
                  maxItems: 100
                groups:
                  type: array
                  items: {type: string, description: an id}
                  maxItems: 100
                valid_from:
                  type: [string, 'null']
                  description: a date or a time like 2026-12-21T08:00
                valid_until:
                  type: [string, 'null']
                  description: a date or a time like 2026-12-21T08:00
                enabled: {type: boolean}
                uses:
                  type: [integer, 'null']
                  minimum: 0
                  maximum: 1000000
                revision: {type: string, maxLength: 200}
              required: [id]
              additionalProperties: false
            merge: {type: boolean, default: false}
            revision: {type: string, description: '[a revision](people.md#revisions)'}
          required: [person]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.person.set:
    address: '{base_topic}/{bridge}/response/person/set'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  person:
                    type: object
                    properties:
                      id: {type: string}
                      name: {type: string}
                      revision: {type: string}
                      cards:
                        type: array
                        items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                      lost_cards:
                        type: array
                        items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                      groups:
                        type: array
                        items: {type: string}
                      valid_from:
                        type: [string, 'null']
                      valid_until:
                        type: [string, 'null']
                      enabled: {type: boolean}
                      uses:
                        type: [integer, 'null']
                    required: [id, name, revision, cards, lost_cards, groups, valid_from, valid_until,
                      enabled, uses]
                  new_groups:
                    type: array
                    items: {type: string}
                required: [person, new_groups]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.add:
    address: '{base_topic}/{bridge}/request/person/add'
    description: The same, for someone new. It refuses an `id` that is taken, and makes one up if need
      be.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            person:
              type: object
              properties:
                id: {type: string, description: an id}
                name: {type: string, description: a name}
                cards:
                  type: array
                  items: {type: string, description: a UID}
                  maxItems: 100
                lost_cards:
                  type: array
                  items: {type: string, description: a UID}
                  maxItems: 100
                groups:
                  type: array
                  items: {type: string, description: an id}
                  maxItems: 100
                valid_from:
                  type: [string, 'null']
                  description: a date or a time like 2026-12-21T08:00
                valid_until:
                  type: [string, 'null']
                  description: a date or a time like 2026-12-21T08:00
                enabled: {type: boolean}
                uses:
                  type: [integer, 'null']
                  minimum: 0
                  maximum: 1000000
                revision: {type: string, maxLength: 200}
              required: [name]
              additionalProperties: false
          required: [person]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.person.add:
    address: '{base_topic}/{bridge}/response/person/add'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  person:
                    type: object
                    properties:
                      id: {type: string}
                      name: {type: string}
                      revision: {type: string}
                      cards:
                        type: array
                        items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                      lost_cards:
                        type: array
                        items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                      groups:
                        type: array
                        items: {type: string}
                      valid_from:
                        type: [string, 'null']
                      valid_until:
                        type: [string, 'null']
                      enabled: {type: boolean}
                      uses:
                        type: [integer, 'null']
                    required: [id, name, revision, cards, lost_cards, groups, valid_from, valid_until,
                      enabled, uses]
                  new_groups:
                    type: array
                    items: {type: string}
                required: [person, new_groups]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.list:
    address: '{base_topic}/{bridge}/request/person/list'
    description: Gives the `people` whose ids come `after` that one, and whether there are `more`. `search`
      is part of a name or an id.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            person:
              type: [string, object]
            search: {type: string, maxLength: 200}
            group:
              type: [string, object]
            uid: {type: string, description: a UID}
            after: {type: string, maxLength: 200, default: ''}
            limit: {type: integer, minimum: 1, default: 100}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.person.list:
    address: '{base_topic}/{bridge}/response/person/list'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  people:
                    type: array
                    items:
                      type: object
                      properties:
                        id: {type: string}
                        name: {type: string}
                        revision: {type: string}
                        cards:
                          type: array
                          items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                        lost_cards:
                          type: array
                          items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                        groups:
                          type: array
                          items: {type: string}
                        valid_from:
                          type: [string, 'null']
                        valid_until:
                          type: [string, 'null']
                        enabled: {type: boolean}
                        uses:
                          type: [integer, 'null']
                      required: [id, name, revision, cards, lost_cards, groups, valid_from, valid_until,
                        enabled, uses]
                  more: {type: boolean}
                required: [people, more]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.remove:
    address: '{base_topic}/{bridge}/request/person/remove'
    description: Erases a person. Gives whether they are `erased` from the history yet.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            person:
              type: [string, object]
          required: [person]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.person.remove:
    address: '{base_topic}/{bridge}/response/person/remove'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  erased: {type: boolean}
                required: [erased]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.lose_card:
    address: '{base_topic}/{bridge}/request/person/lose_card'
    description: Moves a card to its holder's `lost_cards`. Gives the `person`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            uid: {type: string, description: a UID}
          required: [uid]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.person.lose_card:
    address: '{base_topic}/{bridge}/response/person/lose_card'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  person:
                    type: object
                    properties:
                      id: {type: string}
                      name: {type: string}
                      revision: {type: string}
                      cards:
                        type: array
                        items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                      lost_cards:
                        type: array
                        items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                      groups:
                        type: array
                        items: {type: string}
                      valid_from:
                        type: [string, 'null']
                      valid_until:
                        type: [string, 'null']
                      enabled: {type: boolean}
                      uses:
                        type: [integer, 'null']
                    required: [id, name, revision, cards, lost_cards, groups, valid_from, valid_until,
                      enabled, uses]
                  new_groups:
                    type: array
                    items: {type: string}
                required: [person, new_groups]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.enrol:
    address: '{base_topic}/{bridge}/request/person/enrol'
    description: Waits for an unknown card on the reader, and makes it theirs. Gives its `uid`. With `key`,
      it is first personalised.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            person:
              type: [string, object]
            reader: {type: string, maxLength: 200}
            key: {type: string, maxLength: 200}
            wait: {type: number, minimum: 1, maximum: 600, default: 30}
          required: [person, reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.person.enrol:
    address: '{base_topic}/{bridge}/response/person/enrol'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  person: {type: string}
                  name: {type: string}
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                required: [person, name, uid]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.led:
    address: '{base_topic}/{bridge}/request/reader/led'
    description: Switches an LED named in `info`. After `seconds` it goes back to how it was.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            led: {type: string, maxLength: 200}
            'on': {type: boolean}
            seconds: {type: number, minimum: 0.01, maximum: 86400}
          required: [reader, led, 'on']
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.reader.led:
    address: '{base_topic}/{bridge}/response/reader/led'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.beep:
    address: '{base_topic}/{bridge}/request/reader/beep'
    description: Sounds the buzzer. The response does not wait for the end.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            milliseconds: {type: integer, minimum: 1, maximum: 60000}
          required: [reader, milliseconds]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.reader.beep:
    address: '{base_topic}/{bridge}/response/reader/beep'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.info:
    address: '{base_topic}/{bridge}/request/reader/info'
    description: Gives what the module tells of itself, such as `product`, `firmware` and `serial_number`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.reader.info:
    address: '{base_topic}/{bridge}/response/reader/info'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  firmware: {type: string}
                  product: {type: string}
                  firmware_date: {type: string}
                  serial_number: {type: string}
                  samv_number: {type: string}
                  address: {type: integer}
                required: [firmware]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.antenna:
    address: '{base_topic}/{bridge}/request/reader/antenna'
    description: Switches the field of the module, for all its antennas. It is on again when the bridge
      stops.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            'on': {type: boolean}
          required: [reader, 'on']
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.reader.antenna:
    address: '{base_topic}/{bridge}/response/reader/antenna'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.restart:
    address: '{base_topic}/{bridge}/request/reader/restart'
    description: Restarts the module, or its reader chip.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.reader.restart:
    address: '{base_topic}/{bridge}/response/reader/restart'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.store_key:
    address: '{base_topic}/{bridge}/request/reader/store_key'
    description: Stores key A or B of a named key in a slot of the module.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            key: {type: string, maxLength: 200}
            slot: {type: integer, minimum: 0, maximum: 31}
            key_type:
              enum: [a, b]
              default: a
          required: [reader, key, slot]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.reader.store_key:
    address: '{base_topic}/{bridge}/response/reader/store_key'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties: {}
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.apdu:
    address: '{base_topic}/{bridge}/request/card/apdu'
    description: Activates an ISO 14443-4 card, sends the `apdus`, and deselects it. Gives its `ats` and
      `responses`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            apdus:
              type: array
              items: {type: string, description: hex of 1 to 261 bytes}
              maxItems: 32
            kilobits:
              enum: [106, 212, 424, 848]
          required: [reader, apdus]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.apdu:
    address: '{base_topic}/{bridge}/response/card/apdu'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  ats: {type: string, pattern: '^[0-9A-F]*$'}
                  responses:
                    type: array
                    items: {type: string, pattern: '^[0-9A-F]*$'}
                required: [uid, ats, responses]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.sam.reset:
    address: '{base_topic}/{bridge}/request/sam/reset'
    description: Resets the SAM card in a `slot` at `baud`, and then goes to `new_baud`. Gives its `atr`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            slot: {type: integer, minimum: 0, maximum: 255}
            baud: {type: integer, minimum: 9600, maximum: 230400, default: 9600}
            new_baud: {type: integer, minimum: 9600, maximum: 230400}
          required: [reader, slot]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.sam.reset:
    address: '{base_topic}/{bridge}/response/sam/reset'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  atr: {type: string, pattern: '^[0-9A-F]*$'}
                required: [atr]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.sam.apdu:
    address: '{base_topic}/{bridge}/request/sam/apdu'
    description: Sends the `apdus` to a SAM card that has been reset. Gives its `responses`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            slot: {type: integer, minimum: 0, maximum: 255}
            apdus:
              type: array
              items: {type: string, description: hex of 1 to 261 bytes}
              maxItems: 32
          required: [reader, slot, apdus]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.sam.apdu:
    address: '{base_topic}/{bridge}/response/sam/apdu'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  responses:
                    type: array
                    items: {type: string, pattern: '^[0-9A-F]*$'}
                required: [responses]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.felica.exchange:
    address: '{base_topic}/{bridge}/request/felica/exchange'
    description: Sends `frames` that start with their length to a FeliCa card. Gives its `responses`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            frames:
              type: array
              items: {type: string, description: hex of 2 to 255 bytes}
              maxItems: 32
          required: [reader, frames]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.felica.exchange:
    address: '{base_topic}/{bridge}/response/felica/exchange'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  responses:
                    type: array
                    items: {type: string, pattern: '^[0-9A-F]*$'}
                required: [uid, responses]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.resident_id.read:
    address: '{base_topic}/{bridge}/request/resident_id/read'
    description: Gives the personal `record` on a resident ID card, and if asked its `photo` in Base64.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            photo: {type: boolean, default: false}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.resident_id.read:
    address: '{base_topic}/{bridge}/response/resident_id/read'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  record:
                    type: object
                    additionalProperties:
                      type: [string, 'null']
                  photo: {type: string}
                required: [uid, record]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.read_pages:
    address: '{base_topic}/{bridge}/request/card/read_pages'
    description: Gives the `data` of `count` pages from `page`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            page: {type: integer, minimum: 0, maximum: 255}
            count: {type: integer, minimum: 1, maximum: 256, default: 1}
            key: {type: string, maxLength: 200}
            sector: {type: integer, minimum: 0, maximum: 254, default: 0}
          required: [reader, page]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.read_pages:
    address: '{base_topic}/{bridge}/response/card/read_pages'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  data: {type: string, pattern: '^[0-9A-F]*$'}
                required: [uid, data]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.write_pages:
    address: '{base_topic}/{bridge}/request/card/write_pages'
    description: Writes `data` from `page` on. Gives whether reading has `verified` all of it.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            page: {type: integer, minimum: 0, maximum: 255}
            data: {type: string, description: hex of 4 to 1024 bytes in steps of 4}
            key: {type: string, maxLength: 200}
            sector: {type: integer, minimum: 0, maximum: 254, default: 0}
            force: {type: boolean, default: false}
          required: [reader, page, data]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.write_pages:
    address: '{base_topic}/{bridge}/response/card/write_pages'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  verified: {type: boolean}
                required: [uid, verified]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.read_ndef:
    address: '{base_topic}/{bridge}/request/card/read_ndef'
    description: Gives the NDEF `records`, and the `tag_id` if Home Assistant's app has written one.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            key: {type: string, maxLength: 200}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.read_ndef:
    address: '{base_topic}/{bridge}/response/card/read_ndef'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  records:
                    type: array
                    items:
                      type: object
                      properties:
                        type: {type: string}
                        uri: {type: string}
                        text: {type: string}
                        language: {type: string}
                        payload: {type: string, pattern: '^[0-9A-F]*$'}
                      required: [type]
                  tag_id:
                    type: [string, 'null']
                required: [uid, records, tag_id]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.write_ndef:
    address: '{base_topic}/{bridge}/request/card/write_ndef'
    description: Replaces the NDEF message with a `uri`, a `text`, both, or a list of `records`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            uri: {type: string, maxLength: 2000}
            text: {type: string, maxLength: 2000}
            language: {type: string, maxLength: 63, default: en}
            records:
              type: array
              items:
                type: object
                properties:
                  type: {type: string}
                  uri: {type: string}
                  text: {type: string}
                  language: {type: string}
                additionalProperties: false
            key: {type: string, maxLength: 200}
            force: {type: boolean, default: false}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.write_ndef:
    address: '{base_topic}/{bridge}/response/card/write_ndef'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                required: [uid]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.tag_info:
    address: '{base_topic}/{bridge}/request/card/tag_info'
    description: Gives an NTAG's `version`, `chip`, `counter` and `signature`, and whether that is `genuine`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            key: {type: string, maxLength: 200}
          required: [reader]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.tag_info:
    address: '{base_topic}/{bridge}/response/card/tag_info'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  version:
                    type: [string, 'null']
                    pattern: ^[0-9A-F]*$
                  signature:
                    type: [string, 'null']
                    pattern: ^[0-9A-F]*$
                  chip:
                    type: [string, 'null']
                  counter:
                    type: [integer, 'null']
                  genuine:
                    type: [boolean, 'null']
                required: [uid, version, signature, chip, counter, genuine]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.set_password:
    address: '{base_topic}/{bridge}/request/card/set_password'
    description: Guards an NTAG's pages from `page` on with the password of `new_key`. Page 255 guards
      none.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            new_key: {type: string, maxLength: 200}
            page: {type: integer, minimum: 0, maximum: 255, default: 4}
            protect_reads: {type: boolean, default: false}
            key: {type: string, maxLength: 200}
            force: {type: boolean, default: false}
          required: [reader, new_key]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.card.set_password:
    address: '{base_topic}/{bridge}/response/card/set_password'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                required: [uid]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.wallet.init:
    address: '{base_topic}/{bridge}/request/wallet/init'
    description: Makes a wallet on the card, with `amount` in it. Gives the `balance`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            wallet: {type: string, maxLength: 200}
            amount: {type: integer, minimum: 0, maximum: 2147483647, default: 0}
            force: {type: boolean, default: false}
          required: [reader, wallet]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.wallet.init:
    address: '{base_topic}/{bridge}/response/wallet/init'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  amount: {type: integer}
                  balance: {type: integer}
                required: [uid, amount, balance]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.wallet.balance:
    address: '{base_topic}/{bridge}/request/wallet/balance'
    description: Gives the `balance`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            wallet: {type: string, maxLength: 200}
          required: [reader, wallet]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.wallet.balance:
    address: '{base_topic}/{bridge}/response/wallet/balance'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  balance: {type: integer}
                required: [uid, balance]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.wallet.credit:
    address: '{base_topic}/{bridge}/request/wallet/credit'
    description: Adds `amount`. Gives the new `balance`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            wallet: {type: string, maxLength: 200}
            amount: {type: integer, minimum: 1, maximum: 2147483647}
          required: [reader, wallet, amount]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.wallet.credit:
    address: '{base_topic}/{bridge}/response/wallet/credit'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  amount: {type: integer}
                  balance: {type: integer}
                required: [uid, amount, balance]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.wallet.debit:
    address: '{base_topic}/{bridge}/request/wallet/debit'
    description: Takes `amount`. Gives the new `balance`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            reader: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            wait: {type: number, minimum: 0, maximum: 600}
            wallet: {type: string, maxLength: 200}
            amount: {type: integer, minimum: 1, maximum: 2147483647}
          required: [reader, wallet, amount]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.wallet.debit:
    address: '{base_topic}/{bridge}/response/wallet/debit'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  amount: {type: integer}
                  balance: {type: integer}
                required: [uid, amount, balance]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.wallet.cancel:
    address: '{base_topic}/{bridge}/request/wallet/cancel'
    description: The same as `card/cancel`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            request_id:
              type: [string, integer]
          required: [request_id]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.wallet.cancel:
    address: '{base_topic}/{bridge}/response/wallet/cancel'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  cancelled: {type: boolean}
                required: [cancelled]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.wallet.transaction:
    address: '{base_topic}/{bridge}/request/wallet/transaction'
    description: Gives the `state` of an earlier request, whether it is still `waiting`, and its ledger
      entry.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            request_id:
              type: [string, integer]
          required: [request_id]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.wallet.transaction:
    address: '{base_topic}/{bridge}/response/wallet/transaction'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  request_id:
                    type: [string, integer, 'null']
                  reader: {type: string}
                  wallet: {type: string}
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  operation:
                    type: string
                    enum: [init, credit, debit, adjustment]
                  amount: {type: integer}
                  balance:
                    type: [integer, 'null']
                  entry: {type: integer}
                  time: {type: string, format: date-time}
                  state:
                    type: string
                    enum: [unknown, applied, not_applied, conflict]
                  waiting: {type: boolean}
                required: [waiting]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.wallet.ledger:
    address: '{base_topic}/{bridge}/request/wallet/ledger'
    description: Gives the `entries` past the number `after`, oldest first, and whether there are `more`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            id:
              type: [string, integer]
            expires: {type: string, format: date-time}
            time: {type: string, format: date-time}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
            wallet: {type: string, maxLength: 200}
            uid: {type: string, description: a UID}
            from: {type: string, format: date}
            to: {type: string, format: date}
            after: {type: integer, minimum: 0, default: 0}
            limit: {type: integer, minimum: 1, default: 100}
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.wallet.ledger:
    address: '{base_topic}/{bridge}/response/wallet/ledger'
    description: Its response.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          oneOf:
          - type: object
            properties:
              id: {}
              request_sig: {type: string}
              sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
              status: {const: ok}
              data:
                type: object
                properties:
                  entries:
                    type: array
                    items:
                      type: object
                      properties:
                        request_id:
                          type: [string, integer, 'null']
                        reader: {type: string}
                        wallet: {type: string}
                        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                        operation:
                          type: string
                          enum: [init, credit, debit, adjustment]
                        amount: {type: integer}
                        balance:
                          type: [integer, 'null']
                        entry: {type: integer}
                        time: {type: string, format: date-time}
                        state:
                          type: string
                          enum: [unknown, applied, not_applied, conflict]
                      required: [request_id, reader, wallet, uid, operation, amount, balance, entry, time,
                        state]
                  more: {type: boolean}
                required: [entries, more]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
operations:
  status:
    action: send
    channel: {$ref: '#/channels/status'}
    bindings:
      mqtt: {qos: 1, retain: true}
  info:
    action: send
    channel: {$ref: '#/channels/info'}
    bindings:
      mqtt: {qos: 1, retain: true}
  journal.state:
    action: send
    channel: {$ref: '#/channels/journal.state'}
    bindings:
      mqtt: {qos: 1, retain: true}
  reader.state:
    action: send
    channel: {$ref: '#/channels/reader.state'}
    bindings:
      mqtt: {qos: 1, retain: true}
  door.state:
    action: send
    channel: {$ref: '#/channels/door.state'}
    bindings:
      mqtt: {qos: 1, retain: true}
  room.state:
    action: send
    channel: {$ref: '#/channels/room.state'}
    bindings:
      mqtt: {qos: 1, retain: true}
  event.card_tapped:
    action: send
    channel: {$ref: '#/channels/event.card_tapped'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.card_removed:
    action: send
    channel: {$ref: '#/channels/event.card_removed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.access_granted:
    action: send
    channel: {$ref: '#/channels/event.access_granted'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.access_denied:
    action: send
    channel: {$ref: '#/channels/event.access_denied'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.door_unlocked:
    action: send
    channel: {$ref: '#/channels/event.door_unlocked'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.door_locked:
    action: send
    channel: {$ref: '#/channels/event.door_locked'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.door_opened:
    action: send
    channel: {$ref: '#/channels/event.door_opened'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.door_closed:
    action: send
    channel: {$ref: '#/channels/event.door_closed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.door_bell:
    action: send
    channel: {$ref: '#/channels/event.door_bell'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.door_tampered:
    action: send
    channel: {$ref: '#/channels/event.door_tampered'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.door_forced:
    action: send
    channel: {$ref: '#/channels/event.door_forced'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.door_held_open:
    action: send
    channel: {$ref: '#/channels/event.door_held_open'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.door_mode_changed:
    action: send
    channel: {$ref: '#/channels/event.door_mode_changed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.lockdown_changed:
    action: send
    channel: {$ref: '#/channels/event.lockdown_changed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.reader_paused:
    action: send
    channel: {$ref: '#/channels/event.reader_paused'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.passback_forgiven:
    action: send
    channel: {$ref: '#/channels/event.passback_forgiven'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.clock_doubted:
    action: send
    channel: {$ref: '#/channels/event.clock_doubted'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.clock_trusted:
    action: send
    channel: {$ref: '#/channels/event.clock_trusted'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.person_added:
    action: send
    channel: {$ref: '#/channels/event.person_added'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.person_changed:
    action: send
    channel: {$ref: '#/channels/event.person_changed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.person_removed:
    action: send
    channel: {$ref: '#/channels/event.person_removed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.card_enrolled:
    action: send
    channel: {$ref: '#/channels/event.card_enrolled'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.group_changed:
    action: send
    channel: {$ref: '#/channels/event.group_changed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.group_removed:
    action: send
    channel: {$ref: '#/channels/event.group_removed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.holiday_changed:
    action: send
    channel: {$ref: '#/channels/event.holiday_changed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.holiday_removed:
    action: send
    channel: {$ref: '#/channels/event.holiday_removed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.people_imported:
    action: send
    channel: {$ref: '#/channels/event.people_imported'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.lesson_changed:
    action: send
    channel: {$ref: '#/channels/event.lesson_changed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.lesson_removed:
    action: send
    channel: {$ref: '#/channels/event.lesson_removed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.lesson_cancelled:
    action: send
    channel: {$ref: '#/channels/event.lesson_cancelled'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.lessons_imported:
    action: send
    channel: {$ref: '#/channels/event.lessons_imported'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.lesson_started:
    action: send
    channel: {$ref: '#/channels/event.lesson_started'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.lesson_ended:
    action: send
    channel: {$ref: '#/channels/event.lesson_ended'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.attendance_marked:
    action: send
    channel: {$ref: '#/channels/event.attendance_marked'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.attendance_corrected:
    action: send
    channel: {$ref: '#/channels/event.attendance_corrected'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.visit_started:
    action: send
    channel: {$ref: '#/channels/event.visit_started'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.visit_ended:
    action: send
    channel: {$ref: '#/channels/event.visit_ended'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.visit_corrected:
    action: send
    channel: {$ref: '#/channels/event.visit_corrected'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.wallet_changed:
    action: send
    channel: {$ref: '#/channels/event.wallet_changed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.wallet_settled:
    action: send
    channel: {$ref: '#/channels/event.wallet_settled'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.wallet_repaired:
    action: send
    channel: {$ref: '#/channels/event.wallet_repaired'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.wallet_mismatch:
    action: send
    channel: {$ref: '#/channels/event.wallet_mismatch'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.request_accepted:
    action: send
    channel: {$ref: '#/channels/event.request_accepted'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.request_refused:
    action: send
    channel: {$ref: '#/channels/event.request_refused'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.config_reloaded:
    action: send
    channel: {$ref: '#/channels/event.config_reloaded'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.backup_failed:
    action: send
    channel: {$ref: '#/channels/event.backup_failed'}
    bindings:
      mqtt: {qos: 1, retain: false}
  lesson.set:
    action: receive
    channel: {$ref: '#/channels/request.lesson.set'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.lesson.set'}
  lesson.list:
    action: receive
    channel: {$ref: '#/channels/request.lesson.list'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.lesson.list'}
  lesson.remove:
    action: receive
    channel: {$ref: '#/channels/request.lesson.remove'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.lesson.remove'}
  lesson.cancel:
    action: receive
    channel: {$ref: '#/channels/request.lesson.cancel'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.lesson.cancel'}
  lesson.calendar:
    action: receive
    channel: {$ref: '#/channels/request.lesson.calendar'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.lesson.calendar'}
  attendance.register:
    action: receive
    channel: {$ref: '#/channels/request.attendance.register'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.attendance.register'}
  attendance.mark:
    action: receive
    channel: {$ref: '#/channels/request.attendance.mark'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.attendance.mark'}
  attendance.report:
    action: receive
    channel: {$ref: '#/channels/request.attendance.report'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.attendance.report'}
  visit.report:
    action: receive
    channel: {$ref: '#/channels/request.visit.report'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.visit.report'}
  visit.correct:
    action: receive
    channel: {$ref: '#/channels/request.visit.correct'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.visit.correct'}
  attendance.inside:
    action: receive
    channel: {$ref: '#/channels/request.attendance.inside'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.attendance.inside'}
  bridge.ping:
    action: receive
    channel: {$ref: '#/channels/request.bridge.ping'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.bridge.ping'}
  bridge.status:
    action: receive
    channel: {$ref: '#/channels/request.bridge.status'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.bridge.status'}
  events.since:
    action: receive
    channel: {$ref: '#/channels/request.events.since'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.events.since'}
  events.search:
    action: receive
    channel: {$ref: '#/channels/request.events.search'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.events.search'}
  card.info:
    action: receive
    channel: {$ref: '#/channels/request.card.info'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.info'}
  card.cancel:
    action: receive
    channel: {$ref: '#/channels/request.card.cancel'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.cancel'}
  card.read:
    action: receive
    channel: {$ref: '#/channels/request.card.read'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.read'}
  card.write:
    action: receive
    channel: {$ref: '#/channels/request.card.write'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.write'}
  card.set_keys:
    action: receive
    channel: {$ref: '#/channels/request.card.set_keys'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.set_keys'}
  card.dump:
    action: receive
    channel: {$ref: '#/channels/request.card.dump'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.dump'}
  card.restore:
    action: receive
    channel: {$ref: '#/channels/request.card.restore'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.restore'}
  card.personalise:
    action: receive
    channel: {$ref: '#/channels/request.card.personalise'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.personalise'}
  bridge.lockdown:
    action: receive
    channel: {$ref: '#/channels/request.bridge.lockdown'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.bridge.lockdown'}
  door.unlock:
    action: receive
    channel: {$ref: '#/channels/request.door.unlock'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.door.unlock'}
  door.lock:
    action: receive
    channel: {$ref: '#/channels/request.door.lock'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.door.lock'}
  door.mode:
    action: receive
    channel: {$ref: '#/channels/request.door.mode'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.door.mode'}
  door.forgive:
    action: receive
    channel: {$ref: '#/channels/request.door.forgive'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.door.forgive'}
  access.explain:
    action: receive
    channel: {$ref: '#/channels/request.access.explain'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.access.explain'}
  clock.accept:
    action: receive
    channel: {$ref: '#/channels/request.clock.accept'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.clock.accept'}
  group.set:
    action: receive
    channel: {$ref: '#/channels/request.group.set'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.group.set'}
  group.list:
    action: receive
    channel: {$ref: '#/channels/request.group.list'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.group.list'}
  group.remove:
    action: receive
    channel: {$ref: '#/channels/request.group.remove'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.group.remove'}
  holiday.set:
    action: receive
    channel: {$ref: '#/channels/request.holiday.set'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.holiday.set'}
  holiday.list:
    action: receive
    channel: {$ref: '#/channels/request.holiday.list'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.holiday.list'}
  holiday.remove:
    action: receive
    channel: {$ref: '#/channels/request.holiday.remove'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.holiday.remove'}
  import.upload:
    action: receive
    channel: {$ref: '#/channels/request.import.upload'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.import.upload'}
  import.start:
    action: receive
    channel: {$ref: '#/channels/request.import.start'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.import.start'}
  import.status:
    action: receive
    channel: {$ref: '#/channels/request.import.status'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.import.status'}
  import.cancel:
    action: receive
    channel: {$ref: '#/channels/request.import.cancel'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.import.cancel'}
  iso15693.info:
    action: receive
    channel: {$ref: '#/channels/request.iso15693.info'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.iso15693.info'}
  iso15693.read:
    action: receive
    channel: {$ref: '#/channels/request.iso15693.read'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.iso15693.read'}
  iso15693.write:
    action: receive
    channel: {$ref: '#/channels/request.iso15693.write'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.iso15693.write'}
  iso15693.set:
    action: receive
    channel: {$ref: '#/channels/request.iso15693.set'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.iso15693.set'}
  iso15693.lock:
    action: receive
    channel: {$ref: '#/channels/request.iso15693.lock'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.iso15693.lock'}
  person.set:
    action: receive
    channel: {$ref: '#/channels/request.person.set'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.person.set'}
  person.add:
    action: receive
    channel: {$ref: '#/channels/request.person.add'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.person.add'}
  person.list:
    action: receive
    channel: {$ref: '#/channels/request.person.list'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.person.list'}
  person.remove:
    action: receive
    channel: {$ref: '#/channels/request.person.remove'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.person.remove'}
  person.lose_card:
    action: receive
    channel: {$ref: '#/channels/request.person.lose_card'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.person.lose_card'}
  person.enrol:
    action: receive
    channel: {$ref: '#/channels/request.person.enrol'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.person.enrol'}
  reader.led:
    action: receive
    channel: {$ref: '#/channels/request.reader.led'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.reader.led'}
  reader.beep:
    action: receive
    channel: {$ref: '#/channels/request.reader.beep'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.reader.beep'}
  reader.info:
    action: receive
    channel: {$ref: '#/channels/request.reader.info'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.reader.info'}
  reader.antenna:
    action: receive
    channel: {$ref: '#/channels/request.reader.antenna'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.reader.antenna'}
  reader.restart:
    action: receive
    channel: {$ref: '#/channels/request.reader.restart'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.reader.restart'}
  reader.store_key:
    action: receive
    channel: {$ref: '#/channels/request.reader.store_key'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.reader.store_key'}
  card.apdu:
    action: receive
    channel: {$ref: '#/channels/request.card.apdu'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.apdu'}
  sam.reset:
    action: receive
    channel: {$ref: '#/channels/request.sam.reset'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.sam.reset'}
  sam.apdu:
    action: receive
    channel: {$ref: '#/channels/request.sam.apdu'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.sam.apdu'}
  felica.exchange:
    action: receive
    channel: {$ref: '#/channels/request.felica.exchange'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.felica.exchange'}
  resident_id.read:
    action: receive
    channel: {$ref: '#/channels/request.resident_id.read'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.resident_id.read'}
  card.read_pages:
    action: receive
    channel: {$ref: '#/channels/request.card.read_pages'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.read_pages'}
  card.write_pages:
    action: receive
    channel: {$ref: '#/channels/request.card.write_pages'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.write_pages'}
  card.read_ndef:
    action: receive
    channel: {$ref: '#/channels/request.card.read_ndef'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.read_ndef'}
  card.write_ndef:
    action: receive
    channel: {$ref: '#/channels/request.card.write_ndef'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.write_ndef'}
  card.tag_info:
    action: receive
    channel: {$ref: '#/channels/request.card.tag_info'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.tag_info'}
  card.set_password:
    action: receive
    channel: {$ref: '#/channels/request.card.set_password'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.card.set_password'}
  wallet.init:
    action: receive
    channel: {$ref: '#/channels/request.wallet.init'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.wallet.init'}
  wallet.balance:
    action: receive
    channel: {$ref: '#/channels/request.wallet.balance'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.wallet.balance'}
  wallet.credit:
    action: receive
    channel: {$ref: '#/channels/request.wallet.credit'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.wallet.credit'}
  wallet.debit:
    action: receive
    channel: {$ref: '#/channels/request.wallet.debit'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.wallet.debit'}
  wallet.cancel:
    action: receive
    channel: {$ref: '#/channels/request.wallet.cancel'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.wallet.cancel'}
  wallet.transaction:
    action: receive
    channel: {$ref: '#/channels/request.wallet.transaction'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.wallet.transaction'}
  wallet.ledger:
    action: receive
    channel: {$ref: '#/channels/request.wallet.ledger'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.wallet.ledger'}
components:
  schemas:
    failure:
      type: object
      properties:
        id: {}
        request_sig: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
        status: {const: error}
        error:
          type: object
          properties:
            code:
              type: string
              enum: [invalid_request, unknown_verb, too_large, not_found, unsupported, reader_unavailable,
                reader_error, journal_unavailable, busy, internal_error, unauthorized, expired, cancelled,
                no_card, wrong_card, auth_failed, card_error, protected_block, no_wallet, insufficient_funds,
                limit_exceeded, unexplained_balance, id_reused, not_applied, outcome_unknown, conflict,
                roster_unavailable, output_unavailable, lockdown, card_taken, room_taken, random_uid,
                lost_card, disabled, not_yet_valid, person_expired, clock_unreliable]
            message: {type: string}
            cause:
              type: string
              enum: [unsigned, bad_signature, incomplete, clock_skew, replayed, not_permitted, too_many]
            time: {type: string, format: date-time}
            may_have_written: {type: boolean}
          required: [code, message]
      required: [id, status, error]
    event:
      oneOf:
      - {$ref: '#/components/schemas/card_tapped'}
      - {$ref: '#/components/schemas/card_removed'}
      - {$ref: '#/components/schemas/access_granted'}
      - {$ref: '#/components/schemas/access_denied'}
      - {$ref: '#/components/schemas/door_unlocked'}
      - {$ref: '#/components/schemas/door_locked'}
      - {$ref: '#/components/schemas/door_opened'}
      - {$ref: '#/components/schemas/door_closed'}
      - {$ref: '#/components/schemas/door_bell'}
      - {$ref: '#/components/schemas/door_tampered'}
      - {$ref: '#/components/schemas/door_forced'}
      - {$ref: '#/components/schemas/door_held_open'}
      - {$ref: '#/components/schemas/door_mode_changed'}
      - {$ref: '#/components/schemas/lockdown_changed'}
      - {$ref: '#/components/schemas/reader_paused'}
      - {$ref: '#/components/schemas/passback_forgiven'}
      - {$ref: '#/components/schemas/clock_doubted'}
      - {$ref: '#/components/schemas/clock_trusted'}
      - {$ref: '#/components/schemas/person_added'}
      - {$ref: '#/components/schemas/person_changed'}
      - {$ref: '#/components/schemas/person_removed'}
      - {$ref: '#/components/schemas/card_enrolled'}
      - {$ref: '#/components/schemas/group_changed'}
      - {$ref: '#/components/schemas/group_removed'}
      - {$ref: '#/components/schemas/holiday_changed'}
      - {$ref: '#/components/schemas/holiday_removed'}
      - {$ref: '#/components/schemas/people_imported'}
      - {$ref: '#/components/schemas/lesson_changed'}
      - {$ref: '#/components/schemas/lesson_removed'}
      - {$ref: '#/components/schemas/lesson_cancelled'}
      - {$ref: '#/components/schemas/lessons_imported'}
      - {$ref: '#/components/schemas/lesson_started'}
      - {$ref: '#/components/schemas/lesson_ended'}
      - {$ref: '#/components/schemas/attendance_marked'}
      - {$ref: '#/components/schemas/attendance_corrected'}
      - {$ref: '#/components/schemas/visit_started'}
      - {$ref: '#/components/schemas/visit_ended'}
      - {$ref: '#/components/schemas/visit_corrected'}
      - {$ref: '#/components/schemas/wallet_changed'}
      - {$ref: '#/components/schemas/wallet_settled'}
      - {$ref: '#/components/schemas/wallet_repaired'}
      - {$ref: '#/components/schemas/wallet_mismatch'}
      - {$ref: '#/components/schemas/request_accepted'}
      - {$ref: '#/components/schemas/request_refused'}
      - {$ref: '#/components/schemas/config_reloaded'}
      - {$ref: '#/components/schemas/backup_failed'}
    card_tapped:
      type: object
      properties:
        type: {const: card_tapped}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        reader: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        card_type:
          type: string
          enum: [classic_1k, classic_4k, ultralight, desfire, iso14443_4, unknown, iso14443b, iso15693,
            felica, resident_id]
        random_uid: {type: boolean}
        person:
          type: [string, 'null']
        lost: {type: boolean}
        verified: {type: boolean}
        tag_id: {type: string}
        proof:
          type: string
          enum: [desfire, classic, originality]
        key:
          type: [string, 'null']
        reason:
          type: string
          enum: [unauthenticated_card, replayed_exchange, check_interrupted]
        enrolling: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, reader, uid, card_type, random_uid]
    card_removed:
      type: object
      properties:
        type: {const: card_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        reader: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        card_type:
          type: string
          enum: [classic_1k, classic_4k, ultralight, desfire, iso14443_4, unknown, iso14443b, iso15693,
            felica, resident_id]
        random_uid: {type: boolean}
        person:
          type: [string, 'null']
        lost: {type: boolean}
        verified: {type: boolean}
        tag_id: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, reader, uid, card_type, random_uid]
    access_granted:
      type: object
      properties:
        type: {const: access_granted}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        reader: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        groups:
          type: array
          items: {type: string}
        reason:
          type: string
          enum: [allowed, leaving, lockdown, unknown_card, lost_card, unauthenticated_card, replayed_exchange,
            check_interrupted, disabled, not_yet_valid, expired, no_permission, outside_schedule, holiday,
            clock_unreliable, no_uses_left, anti_passback, interlock, enrolment, stale_tap, roster_unavailable]
        passback: {type: boolean}
        direction:
          type: string
          enum: [in, out]
        uses: {type: integer}
        output_unavailable: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, reader, uid, person, name, groups, reason]
    access_denied:
      type: object
      properties:
        type: {const: access_denied}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        reader: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        groups:
          type: array
          items: {type: string}
        reason:
          type: string
          enum: [allowed, leaving, lockdown, unknown_card, lost_card, unauthenticated_card, replayed_exchange,
            check_interrupted, disabled, not_yet_valid, expired, no_permission, outside_schedule, holiday,
            clock_unreliable, no_uses_left, anti_passback, interlock, enrolment, stale_tap, roster_unavailable]
        passback: {type: boolean}
        direction:
          type: string
          enum: [in, out]
        paused: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, reader, uid, person, name, groups, reason]
    door_unlocked:
      type: object
      properties:
        type: {const: door_unlocked}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        by:
          type: string
          enum: [card, request, button, mode, schedule, timeout, closing, fault, stop]
        seconds:
          type: [number, 'null']
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, by, seconds]
    door_locked:
      type: object
      properties:
        type: {const: door_locked}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        by:
          type: string
          enum: [card, request, button, mode, schedule, timeout, closing, fault, stop]
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, by]
    door_opened:
      type: object
      properties:
        type: {const: door_opened}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door]
    door_closed:
      type: object
      properties:
        type: {const: door_closed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door]
    door_bell:
      type: object
      properties:
        type: {const: door_bell}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door]
    door_tampered:
      type: object
      properties:
        type: {const: door_tampered}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door]
    door_forced:
      type: object
      properties:
        type: {const: door_forced}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        by: {type: 'null'}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, by]
    door_held_open:
      type: object
      properties:
        type: {const: door_held_open}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        by:
          type: [string, 'null']
          enum: [card, request, button, mode, schedule, timeout, closing, fault, stop, null]
        person:
          type: [string, 'null']
        groups:
          type: array
          items: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, by]
    door_mode_changed:
      type: object
      properties:
        type: {const: door_mode_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        mode:
          type: string
          enum: [normal, open, lockdown]
        own_mode:
          type: string
          enum: [normal, open, lockdown]
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, mode]
    lockdown_changed:
      type: object
      properties:
        type: {const: lockdown_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        'on': {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, 'on']
    reader_paused:
      type: object
      properties:
        type: {const: reader_paused}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        door: {type: string}
        reader: {type: string}
        seconds: {type: number}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, reader, seconds]
    passback_forgiven:
      type: object
      properties:
        type: {const: passback_forgiven}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        zone: {type: string}
        person:
          type: [string, 'null']
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, zone, person]
    clock_doubted:
      type: object
      properties:
        type: {const: clock_doubted}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        latest: {type: string, format: date-time}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, latest]
    clock_trusted:
      type: object
      properties:
        type: {const: clock_trusted}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time]
    person_added:
      type: object
      properties:
        type: {const: person_added}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        changes:
          type: object
          properties:
            cards:
              type: array
              items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
            lost_cards:
              type: array
              items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
            groups:
              type: array
              items: {type: string}
            valid_from:
              type: [string, 'null']
            valid_until:
              type: [string, 'null']
            enabled: {type: boolean}
            uses:
              type: [integer, 'null']
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, person, name, changes]
    person_changed:
      type: object
      properties:
        type: {const: person_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        changes:
          type: object
          properties:
            cards:
              type: array
              items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
            lost_cards:
              type: array
              items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
            groups:
              type: array
              items: {type: string}
            valid_from:
              type: [string, 'null']
            valid_until:
              type: [string, 'null']
            enabled: {type: boolean}
            uses:
              type: [integer, 'null']
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, person, name, changes]
    person_removed:
      type: object
      properties:
        type: {const: person_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        person:
          type: [string, 'null']
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, person]
    card_enrolled:
      type: object
      properties:
        type: {const: card_enrolled}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        reader: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, person, name, uid, reader]
    group_changed:
      type: object
      properties:
        type: {const: group_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        group: {type: string}
        doors:
          type: array
          items: {type: string}
        schedule:
          type: array
          items:
            type: object
            properties:
              days:
                type: array
                items: {type: string}
              from: {type: string}
              to: {type: string}
            required: [days, from, to]
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, group, doors, schedule]
    group_removed:
      type: object
      properties:
        type: {const: group_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        group: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, group]
    holiday_changed:
      type: object
      properties:
        type: {const: holiday_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        holiday: {type: string}
        from: {type: string, format: date}
        to: {type: string, format: date}
        yearly: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, holiday, from, to, yearly]
    holiday_removed:
      type: object
      properties:
        type: {const: holiday_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        holiday: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, holiday]
    people_imported:
      type: object
      properties:
        type: {const: people_imported}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        added: {type: integer}
        changed: {type: integer}
        removed: {type: integer}
        unchanged: {type: integer}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, added, changed, removed, unchanged]
    lesson_changed:
      type: object
      properties:
        type: {const: lesson_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        lesson: {type: string}
        name: {type: string}
        room: {type: string}
        group: {type: string}
        days:
          type: array
          items: {type: string}
        from: {type: string}
        to: {type: string}
        late_after_minutes: {type: integer}
        valid_from:
          type: [string, 'null']
          format: date
        valid_until:
          type: [string, 'null']
          format: date
        cancelled:
          type: array
          items: {type: string, format: date}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, lesson, name, room, group, days, from, to, late_after_minutes,
        valid_from, valid_until, cancelled]
    lesson_removed:
      type: object
      properties:
        type: {const: lesson_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        lesson: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, lesson]
    lesson_cancelled:
      type: object
      properties:
        type: {const: lesson_cancelled}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        lesson: {type: string}
        date: {type: string, format: date}
        cancelled: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, lesson, date, cancelled]
    lessons_imported:
      type: object
      properties:
        type: {const: lessons_imported}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        added: {type: integer}
        changed: {type: integer}
        removed: {type: integer}
        unchanged: {type: integer}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, added, changed, removed, unchanged]
    lesson_started:
      type: object
      properties:
        type: {const: lesson_started}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        room: {type: string}
        lesson: {type: string}
        lesson_name: {type: string}
        group: {type: string}
        date: {type: string, format: date}
        starts: {type: string, format: date-time}
        ends: {type: string, format: date-time}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, room, lesson, lesson_name, group, date, starts, ends]
    lesson_ended:
      type: object
      properties:
        type: {const: lesson_ended}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        room: {type: string}
        lesson: {type: string}
        lesson_name: {type: string}
        group: {type: string}
        date: {type: string, format: date}
        present: {type: integer}
        late: {type: integer}
        absent: {type: integer}
        excused: {type: integer}
        visitor: {type: integer}
        unavailable_seconds: {type: integer}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, room, lesson, lesson_name, group, date, present, late, absent,
        excused, visitor, unavailable_seconds]
    attendance_marked:
      type: object
      properties:
        type: {const: attendance_marked}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        room: {type: string}
        lesson: {type: string}
        lesson_name: {type: string}
        group: {type: string}
        date: {type: string, format: date}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        status:
          type: string
          enum: [present, late, absent, excused, visitor, expected]
        reader: {type: string}
        unavailable_seconds: {type: integer}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, room, lesson, lesson_name, group, date, person, name, status]
    attendance_corrected:
      type: object
      properties:
        type: {const: attendance_corrected}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        room: {type: string}
        lesson: {type: string}
        lesson_name: {type: string}
        group: {type: string}
        date: {type: string, format: date}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        status:
          type: string
          enum: [present, late, absent, excused, visitor, expected]
        was:
          type: string
          enum: [present, late, absent, excused, visitor, expected]
        note:
          type: [string, 'null']
        by:
          type: [string, 'null']
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, room, lesson, lesson_name, group, date, person, name, status,
        was, note, by]
    visit_started:
      type: object
      properties:
        type: {const: visit_started}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        room: {type: string}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        visit: {type: integer}
        from:
          type: [string, 'null']
          format: date-time
        to:
          type: [string, 'null']
          format: date-time
        hours:
          type: [number, 'null']
        flag:
          type: [string, 'null']
          enum: [no_check_in, no_check_out, null]
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, room, person, name, visit, from, to, hours, flag]
    visit_ended:
      type: object
      properties:
        type: {const: visit_ended}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        room: {type: string}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        visit: {type: integer}
        from:
          type: [string, 'null']
          format: date-time
        to:
          type: [string, 'null']
          format: date-time
        hours:
          type: [number, 'null']
        flag:
          type: [string, 'null']
          enum: [no_check_in, no_check_out, null]
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, room, person, name, visit, from, to, hours, flag]
    visit_corrected:
      type: object
      properties:
        type: {const: visit_corrected}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        room: {type: string}
        person:
          type: [string, 'null']
        name:
          type: [string, 'null']
        visit: {type: integer}
        from:
          type: [string, 'null']
          format: date-time
        to:
          type: [string, 'null']
          format: date-time
        hours:
          type: [number, 'null']
        flag:
          type: [string, 'null']
          enum: [no_check_in, no_check_out, null]
        note:
          type: [string, 'null']
        by:
          type: [string, 'null']
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, room, person, name, visit, from, to, hours, flag, note, by]
    wallet_changed:
      type: object
      properties:
        type: {const: wallet_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        request_id:
          type: [string, integer]
        reader: {type: string}
        wallet: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        operation:
          type: string
          enum: [init, credit, debit, adjustment]
        amount: {type: integer}
        balance:
          type: [integer, 'null']
        late: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, request_id, reader, wallet, uid, operation, amount, balance,
        late]
    wallet_settled:
      type: object
      properties:
        type: {const: wallet_settled}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        request_id:
          type: [string, integer]
        reader: {type: string}
        wallet: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        operation:
          type: string
          enum: [init, credit, debit, adjustment]
        amount: {type: integer}
        balance:
          type: [integer, 'null']
        state:
          type: string
          enum: [unknown, applied, not_applied, conflict]
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, request_id, reader, wallet, uid, operation, amount, balance,
        state]
    wallet_repaired:
      type: object
      properties:
        type: {const: wallet_repaired}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        reader: {type: string}
        wallet: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        balance: {type: integer}
        block: {type: integer}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, reader, wallet, uid, balance, block]
    wallet_mismatch:
      type: object
      properties:
        type: {const: wallet_mismatch}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        reader: {type: string}
        wallet: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        balance: {type: integer}
        expected:
          type: [integer, 'null']
        refused: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, reader, wallet, uid, balance, expected, refused]
    request_accepted:
      type: object
      properties:
        type: {const: request_accepted}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        signer: {type: string}
        verb: {type: string}
        door: {type: string}
        reader: {type: string}
        room: {type: string}
        wallet: {type: string}
        request_id:
          type: [string, integer]
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, signer, verb, request_id]
    request_refused:
      type: object
      properties:
        type: {const: request_refused}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        cause:
          type: string
          enum: [unsigned, bad_signature, incomplete, clock_skew, replayed, not_permitted, too_many]
        count: {type: integer}
        verb:
          type: [string, 'null']
        signer:
          type: [string, 'null']
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, cause, count, verb, signer]
    config_reloaded:
      type: object
      properties:
        type: {const: config_reloaded}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        changed:
          type: array
          items: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, changed]
    backup_failed:
      type: object
      properties:
        type: {const: backup_failed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        message: {type: string}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, message]
  parameters:
    base_topic: {description: '`mqtt.base_topic` in the config.', default: tapgate}
    bridge: {description: The bridge's id.}
    reader: {description: The reader's id.}
    door: {description: The door's id.}
    room: {description: The room's id.}
    delivery:
      description: '`event` only if it happened less than 5 s ago. Any may be `backlog`.'
      enum: [event, backlog]
    source: {description: 'The id of a reader, door or room, or a part of the bridge.'}
