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
    description: The bridge's readers, doors, rooms and wallets.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            aes_keys:
              type: array
              items: {type: string}
            api: {type: integer}
            doors:
              type: object
              additionalProperties: {$ref: '#/components/schemas/DoorInfo'}
            id: {type: string}
            journal: {type: string}
            journal_start: {type: integer}
            name: {type: string}
            readers:
              type: object
              additionalProperties: {$ref: '#/components/schemas/ReaderInfo'}
            rooms:
              type: object
              additionalProperties: {$ref: '#/components/schemas/RoomInfo'}
            site: {$ref: '#/components/schemas/SiteInfo'}
            timezone: {type: string}
            version: {type: string}
            wallets:
              type: object
              additionalProperties: {$ref: '#/components/schemas/WalletInfo'}
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [aes_keys, api, doors, id, journal, journal_start, name, readers, rooms, version,
            wallets]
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
            message:
              anyOf:
              - {type: string}
              - {type: 'null'}
            problem:
              anyOf:
              - {$ref: '#/components/schemas/JournalFaultCause'}
              - {type: 'null'}
            recording: {type: boolean}
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [message, problem, recording]
  reader.state:
    address: '{base_topic}/{bridge}/reader/{reader}/state'
    description: The state of a reader.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      reader: {$ref: '#/components/parameters/reader'}
    messages:
      message:
        payload:
          type: object
          properties:
            antenna_on: {type: boolean}
            available: {type: boolean}
            card_present: {type: boolean}
            errors: {$ref: '#/components/schemas/ReaderErrors'}
            leds:
              type: object
              additionalProperties: {type: boolean}
            problem:
              anyOf:
              - {type: string}
              - {type: 'null'}
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [antenna_on, available, card_present, errors, leds, problem]
  door.state:
    address: '{base_topic}/{bridge}/door/{door}/state'
    description: The state of a door.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      door: {$ref: '#/components/parameters/door'}
    messages:
      message:
        payload:
          type: object
          properties:
            bridge_lockdown: {type: boolean}
            forced: {type: boolean}
            held_open: {type: boolean}
            locked: {type: boolean}
            message:
              anyOf:
              - {type: string}
              - {type: 'null'}
            mode: {$ref: '#/components/schemas/DoorMode'}
            open:
              anyOf:
              - {type: boolean}
              - {type: 'null'}
            own_mode: {$ref: '#/components/schemas/DoorMode'}
            problem:
              anyOf:
              - enum: [clock, output, roster]
              - {type: 'null'}
            tampered:
              anyOf:
              - {type: boolean}
              - {type: 'null'}
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [bridge_lockdown, forced, held_open, locked, message, mode, open, own_mode, problem,
            tampered]
  room.state:
    address: '{base_topic}/{bridge}/room/{room}/state'
    description: The state of a room.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      room: {$ref: '#/components/parameters/room'}
    messages:
      message:
        payload:
          type: object
          properties:
            absent: {type: integer}
            available: {type: boolean}
            excused: {type: integer}
            inside: {type: integer}
            late: {type: integer}
            lesson:
              anyOf:
              - {$ref: '#/components/schemas/SittingRecord'}
              - {type: 'null'}
            next:
              anyOf:
              - {$ref: '#/components/schemas/SittingRecord'}
              - {type: 'null'}
            present: {type: integer}
            visitor: {type: integer}
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [available]
  site.state:
    address: '{base_topic}/{bridge}/site/state'
    description: How fresh each member of the bridge's site is.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
    messages:
      message:
        payload:
          type: object
          properties:
            hub: {type: string}
            hub_lockdown: {type: boolean}
            lockdown: {type: boolean}
            members:
              type: array
              items: {$ref: '#/components/schemas/MemberStatus'}
            run: {type: string}
            revision: {type: integer}
            sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
          required: [hub, lockdown, members]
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
    description: A card has left a reader.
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
    description: A card that may open a door has been tapped at it. `uses` is how many uses its holder
      has left. With `output_unavailable`, the door's relay cannot be reached.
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
    description: A card that may not open a door has been tapped at it. `reason` says why. `paused` means
      that the card is unknown, and came after a `reader_paused`.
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
    description: Something other than a card has unlocked a door. `by` is `request`, `button`, `mode`
      or `schedule`. A card causes `access_granted` instead.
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
    description: A door is locked again. `by` is `timeout`, `closing`, `request`, `mode`, `schedule`,
      `card` (on a door with `toggle`, after the card's grant), `fault` (the output has failed, or the
      disk has held up a grant) or `stop`.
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
    description: A door's contact reports that it has opened.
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
    description: A door's contact reports that it has closed.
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
    description: A door has opened while it was locked.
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
    description: A locked door has stood open for too long. `by` is what last unlocked it. If that was
      a `card`, the event has its holder's `person` and `groups`.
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
    description: A door's mode has changed. `mode` and `own_mode` mean the same as in the door's state.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/door_mode_changed'}
  event.reader_paused:
    address: '{base_topic}/{bridge}/{delivery}/reader_paused/{source}'
    description: Too many unknown cards have been tapped at a door's reader, so it shows nothing for such
      cards for `seconds`.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/reader_paused'}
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
  event.clock_doubted:
    address: '{base_topic}/{bridge}/{delivery}/clock_doubted/{source}'
    description: The bridge no longer trusts its clock, which is well behind the `latest` time it has
      seen.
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
    description: The bridge trusts its clock again.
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
    description: A person has been added. `changes` has each field but the name that is not at its default.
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
    description: A person has been changed. `changes` has the new value of each changed field but the
      name.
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
    description: A card has been given to a person by tapping it.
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
    description: A group has been added or changed.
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
    description: A holiday has been added or changed.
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
  event.passback_forgiven:
    address: '{base_topic}/{bridge}/{delivery}/passback_forgiven/{source}'
    description: The bridge has forgotten whether a person is inside a zone. If `person` is null, it has
      forgotten that of everybody.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/passback_forgiven'}
  event.people_imported:
    address: '{base_topic}/{bridge}/{delivery}/people_imported/{source}'
    description: A file of people has been imported. The fields are counts. If there are no more than
      500 changes, each also has an event of its own.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/people_imported'}
  event.roster_copied:
    address: '{base_topic}/{bridge}/{delivery}/roster_copied/{source}'
    description: A member of a site has taken over changes from its `hub`. The counts are of people, groups,
      holidays and lessons. Only the hub has an event for each change, except that a member also has those
      for erasures and for lost cards.
    parameters:
      base_topic: {$ref: '#/components/parameters/base_topic'}
      bridge: {$ref: '#/components/parameters/bridge'}
      delivery: {$ref: '#/components/parameters/delivery'}
      source: {$ref: '#/components/parameters/source'}
    messages:
      message:
        payload: {$ref: '#/components/schemas/roster_copied'}
  event.lesson_changed:
    address: '{base_topic}/{bridge}/{delivery}/lesson_changed/{source}'
    description: A lesson has been added to the timetable, or changed.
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
    description: A lesson has been removed from the timetable.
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
    description: A lesson has been cancelled on one date. If `cancelled` is false, that has been taken
      back.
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
    description: A file of lessons has been imported. The fields are counts.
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
    description: A lesson has ended. The event counts the marks of each status.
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
    description: A person has got a mark in a lesson's register. A mark from a tap has `reader`. The mark
      `absent` is made at the lesson's end, and has `unavailable_seconds`.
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
    description: Someone has corrected a mark. `was` is its earlier status.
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
    description: A person has checked in to a room.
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
    description: A person has checked out of a room, or the bridge has closed their visit.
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
    description: Someone has corrected the times of a visit.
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
    description: An order has changed the balance on a card. `amount` is below zero for a debit. `late`
      is true if the order's outcome had been unknown.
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
    description: The bridge has decided an order whose outcome was unknown. If `state` is `applied`, a
      `wallet_changed` follows.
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
    description: An interrupted write had damaged one of a wallet's two blocks, and the bridge has restored
      it from the other.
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
    description: The ledger cannot explain the balance on a card, as when the card was restored from a
      dump or used on another bridge. `expected` is null for a card that the ledger does not know. `balance`
      is null if `wallet/init` finds that a known wallet has gone from its card.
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
    description: A signed request is about to run, and does more than read from the store. `signer` is
      `main`, or a name in `secrets`. What the request then does has events of its own.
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
    description: '`count` requests have been refused for one cause. `verb` and `signer` are those of the
      latest. The event comes for the first refusal with each cause, and then at most once a minute. The
      log gets a line at the same rate.'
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
    description: The bridge has loaded a changed config. `changed` lists the top-level keys that differ.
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
    description: Adds or replaces a lesson. Returns the `lesson`, and any `new_groups` that had to be
      made.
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
                  anyOf:
                  - {type: string, format: date}
                  - {type: 'null'}
                valid_until:
                  anyOf:
                  - {type: string, format: date}
                  - {type: 'null'}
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
                  lesson: {$ref: '#/components/schemas/LessonRecord'}
                  new_groups:
                    type: array
                    items: {type: string}
                required: [lesson, new_groups]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.lesson.list:
    address: '{base_topic}/{bridge}/request/lesson/list'
    description: Returns the `lessons`, and whether there are `more`.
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
          required: []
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
                    items: {$ref: '#/components/schemas/LessonRecord'}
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.lesson.cancel:
    address: '{base_topic}/{bridge}/request/lesson/cancel'
    description: Cancels a lesson on one `date`, which may be in the past. With `cancelled` false, it
      takes the cancellation back.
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.lesson.calendar:
    address: '{base_topic}/{bridge}/request/lesson/calendar'
    description: Returns the `sittings` of a period of up to 400 days, and whether there are `more` than
      fit into the response.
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
                  bridges:
                    type: array
                    items: {$ref: '#/components/schemas/BridgeFreshness'}
                  more: {type: boolean}
                  sittings:
                    type: array
                    items: {$ref: '#/components/schemas/SittingRecord'}
                required: [more, sittings]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.attendance.register:
    address: '{base_topic}/{bridge}/request/attendance/register'
    description: 'Returns a register: that of a `lesson` on a `date`, by default today, or that of the
      lesson that a `room` has now.'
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
          required: []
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
                  bridges:
                    type: array
                    items: {$ref: '#/components/schemas/BridgeFreshness'}
                  lesson:
                    anyOf:
                    - {$ref: '#/components/schemas/SittingRecord'}
                    - {type: 'null'}
                  marks:
                    type: array
                    items: {$ref: '#/components/schemas/Mark'}
                  outages:
                    type: array
                    items: {$ref: '#/components/schemas/Outage'}
                  time: {type: string, format: date-time}
                required: [lesson, marks, outages, time]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.attendance.mark:
    address: '{base_topic}/{bridge}/request/attendance/mark'
    description: Corrects a person's mark in a register, which is chosen as for `attendance/register`.
      The status `as_tapped` takes a correction back.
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.visit.correct:
    address: '{base_topic}/{bridge}/request/visit/correct'
    description: Changes the start or the end of a visit. The times of its taps are kept too.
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
            visit:
              anyOf:
              - {type: integer, minimum: 1}
              - {type: string, pattern: '^([a-z0-9_-]{1,64})/([1-9][0-9]{0,14})$'}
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.bridge.ping:
    address: '{base_topic}/{bridge}/request/bridge/ping'
    description: Returns the bridge's `time`, a `seq` that every later event exceeds, and the id of this
      `run` of the bridge.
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
          required: []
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
                  run: {type: string}
                  seq: {type: integer}
                  time: {type: string, format: date-time}
                required: [run, seq, time]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.bridge.status:
    address: '{base_topic}/{bridge}/request/bridge/status'
    description: 'Returns what the retained topics should hold now: `info`, the state of the `journal`,
      and the states of the `readers`, `doors` and `rooms` by their ids. `lockdown` says whether the lockdown
      of all doors is `on`, and whether that is `saved`. In a site, `site` is its state.'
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
          required: []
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
                  doors:
                    type: object
                    additionalProperties: {$ref: '#/components/schemas/DoorStatus'}
                  info: {$ref: '#/components/schemas/BridgeInfo'}
                  journal: {$ref: '#/components/schemas/JournalStatus'}
                  lockdown: {$ref: '#/components/schemas/LockdownStatus'}
                  readers:
                    type: object
                    additionalProperties: {$ref: '#/components/schemas/ReaderStatus'}
                  rooms:
                    type: object
                    additionalProperties: {$ref: '#/components/schemas/RoomStatus'}
                  site: {$ref: '#/components/schemas/SiteStatus'}
                required: [doors, info, journal, lockdown, readers, rooms]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.bridge.reload:
    address: '{base_topic}/{bridge}/request/bridge/reload'
    description: Has the bridge load its config file again. If that is not valid, the old config stays
      in force.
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
          required: []
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.bridge.reload:
    address: '{base_topic}/{bridge}/response/bridge/reload'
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.events.since:
    address: '{base_topic}/{bridge}/request/events/since'
    description: Returns the `events` after `seq`, oldest first, and whether there are `more`.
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
          required: []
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
    description: Returns the matching `events` whose `seq` is below `before`, newest first. If there may
      be `more`, it also returns the `before` of the next page. A page may be empty even then.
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
          required: []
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
                  before:
                    anyOf:
                    - {type: integer}
                    - {type: 'null'}
                  events:
                    type: array
                    items: {$ref: '#/components/schemas/event'}
                  more: {type: boolean}
                required: [before, events, more]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.info:
    address: '{base_topic}/{bridge}/request/card/info'
    description: Returns the `card_type`, and the `atqa`, `sak` and `chip` where they can be found out.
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
                  atqa:
                    anyOf:
                    - {type: string, pattern: '^[0-9A-F]*$'}
                    - {type: 'null'}
                  card_type: {$ref: '#/components/schemas/CardType'}
                  chip:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                  sak:
                    anyOf:
                    - {type: string, pattern: '^[0-9A-F]*$'}
                    - {type: 'null'}
                required: [uid, atqa, card_type, chip, sak]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.cancel:
    address: '{base_topic}/{bridge}/request/card/cancel'
    description: Cancels a request that is waiting for a card. Returns whether one was `cancelled`.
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
    description: Returns the `data` of `count` blocks from `block` on, or of a whole `sector`.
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
    description: Writes `data` from `block` on, and reads it back to check it.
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
    description: Changes the keys of a `sector` to those named by `new_key`. With `access`, it also changes
      the sector's access bits. It needs `force`.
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
    description: Returns the whole card's `data`, its `size`, the blocks that stayed `unread`, and the
      names of each sector's `keys`.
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
                  keys:
                    type: array
                    items: {$ref: '#/components/schemas/SectorKeys'}
                  size: {type: string}
                  unread:
                    type: array
                    items: {type: integer}
                required: [uid, data, keys, size, unread]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.restore:
    address: '{base_topic}/{bridge}/request/card/restore'
    description: Writes the data blocks of a dump to the card, except those that were `unread` when it
      was made. Returns the blocks that differ from the dump but were `skipped`.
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
            unread:
              type: array
              items: {type: integer, minimum: 0, maximum: 255}
              maxItems: 256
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
    description: Puts Tapgate's application on a DESFire card, with the AES `key` of that name. If the
      card has the application with another key of the config, it changes the key.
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
    description: Begins or ends the lockdown of all doors. Returns `on`, the states of the `doors`, and
      whether the change is `saved` on the disk.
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
                  doors:
                    type: object
                    additionalProperties: {$ref: '#/components/schemas/DoorStatus'}
                  'on': {type: boolean}
                  saved: {type: boolean}
                required: [doors, 'on', saved]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.door.unlock:
    address: '{base_topic}/{bridge}/request/door/unlock'
    description: Unlocks the door for `seconds`, by default its `unlock_seconds`. Returns the door's state.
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
                  bridge_lockdown: {type: boolean}
                  forced: {type: boolean}
                  held_open: {type: boolean}
                  locked: {type: boolean}
                  message:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                  mode: {$ref: '#/components/schemas/DoorMode'}
                  open:
                    anyOf:
                    - {type: boolean}
                    - {type: 'null'}
                  own_mode: {$ref: '#/components/schemas/DoorMode'}
                  problem:
                    anyOf:
                    - enum: [clock, output, roster]
                    - {type: 'null'}
                  tampered:
                    anyOf:
                    - {type: boolean}
                    - {type: 'null'}
                required: [bridge_lockdown, forced, held_open, locked, message, mode, open, own_mode,
                  problem, tampered]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.door.lock:
    address: '{base_topic}/{bridge}/request/door/lock'
    description: Locks the door now. This also ends the mode `open`, and open hours that are under way.
      Returns the door's state, and whether the change is `saved` on the disk.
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
                  bridge_lockdown: {type: boolean}
                  forced: {type: boolean}
                  held_open: {type: boolean}
                  locked: {type: boolean}
                  message:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                  mode: {$ref: '#/components/schemas/DoorMode'}
                  open:
                    anyOf:
                    - {type: boolean}
                    - {type: 'null'}
                  own_mode: {$ref: '#/components/schemas/DoorMode'}
                  problem:
                    anyOf:
                    - enum: [clock, output, roster]
                    - {type: 'null'}
                  saved: {type: boolean}
                  tampered:
                    anyOf:
                    - {type: boolean}
                    - {type: 'null'}
                required: [bridge_lockdown, forced, held_open, locked, message, mode, open, own_mode,
                  problem, saved, tampered]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.door.mode:
    address: '{base_topic}/{bridge}/request/door/mode'
    description: Sets the door's mode. Returns the door's state, and whether the mode is `saved` on the
      disk.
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
                  bridge_lockdown: {type: boolean}
                  forced: {type: boolean}
                  held_open: {type: boolean}
                  locked: {type: boolean}
                  message:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                  mode: {$ref: '#/components/schemas/DoorMode'}
                  open:
                    anyOf:
                    - {type: boolean}
                    - {type: 'null'}
                  own_mode: {$ref: '#/components/schemas/DoorMode'}
                  problem:
                    anyOf:
                    - enum: [clock, output, roster]
                    - {type: 'null'}
                  saved: {type: boolean}
                  tampered:
                    anyOf:
                    - {type: boolean}
                    - {type: 'null'}
                required: [bridge_lockdown, forced, held_open, locked, message, mode, open, own_mode,
                  problem, saved, tampered]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.door.forgive:
    address: '{base_topic}/{bridge}/request/door/forgive'
    description: Forgets on which side of the door a `person` is, so that anti-passback lets them pass.
      Without a `person`, it forgets that of everybody.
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.access.explain:
    address: '{base_topic}/{bridge}/request/access/explain'
    description: Returns whether a tap of that card would be `granted`, the `reason`, and the `person`
      who holds the card. It changes nothing.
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
                  groups:
                    type: array
                    items: {type: string}
                  name:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                  passback: {type: boolean}
                  person:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                  reason: {$ref: '#/components/schemas/AccessReason'}
                required: [granted, groups, name, person, reason]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.clock.accept:
    address: '{base_topic}/{bridge}/request/clock/accept'
    description: Tells the bridge that its clock is right, which ends any doubt.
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
          required: []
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.enrol:
    address: '{base_topic}/{bridge}/request/person/enrol'
    description: Waits for an unknown card on the reader, and gives it to the person. Returns the card's
      `uid`. With `key`, the card is first personalised.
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
                  name: {type: string}
                  person: {type: string}
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                required: [name, person, uid]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.group.set:
    address: '{base_topic}/{bridge}/request/group/set'
    description: Adds or replaces a group. With `merge`, the fields that are not given stay as they are.
      Returns the `group`.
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
                  group: {$ref: '#/components/schemas/GroupRecord'}
                required: [group]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.group.list:
    address: '{base_topic}/{bridge}/request/group/list'
    description: Returns the `groups`, each with its number of `members`, and whether there are `more`.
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
          required: []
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
                    items: {$ref: '#/components/schemas/ListedGroup'}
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.holiday.set:
    address: '{base_topic}/{bridge}/request/holiday/set'
    description: Adds or replaces a holiday. Returns the `holiday`.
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
                  holiday: {$ref: '#/components/schemas/HolidayRecord'}
                required: [holiday]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.holiday.list:
    address: '{base_topic}/{bridge}/request/holiday/list'
    description: Returns the `holidays`, and whether there are `more`.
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
          required: []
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
                    items: {$ref: '#/components/schemas/HolidayRecord'}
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.import.upload:
    address: '{base_topic}/{bridge}/request/import/upload'
    description: Uploads a piece of a file, in base64. Send the first piece without `upload`. Returns
      the name of the `upload`, and its `size` so far.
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
                  size: {type: integer}
                  upload: {type: string}
                required: [size, upload]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.import.start:
    address: '{base_topic}/{bridge}/request/import/start'
    description: Starts to import an uploaded file. After a dry run it can be started again, and then
      makes only the changes that were previewed.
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
            disable_missing: {type: boolean}
            within: {type: string, description: an id}
            'yes': {type: boolean}
            overwrite: {type: boolean}
            columns:
              type: object
              additionalProperties: {type: string}
              maxProperties: 200
            ignore_columns:
              type: array
              items: {type: string, maxLength: 200}
              maxItems: 200
            without_names: {type: boolean}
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
            bridge: {type: string, maxLength: 200}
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.import.status:
    address: '{base_topic}/{bridge}/request/import/status'
    description: Returns the `state` of an import. Once it has ended, it also returns a page of its `report`,
      whether there is `more`, and the `after` of the next page.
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
                  added: {type: integer}
                  after: {type: integer}
                  changed: {type: integer}
                  columns:
                    type: array
                    items: {$ref: '#/components/schemas/ImportColumn'}
                  disabled: {type: integer}
                  done: {type: integer}
                  message: {type: string}
                  missing_after: {type: integer}
                  more: {type: boolean}
                  plan: {type: string}
                  problems: {type: integer}
                  removed: {type: integer}
                  report:
                    type: array
                    items: {$ref: '#/components/schemas/ImportReportLine'}
                  stage: {type: string}
                  state:
                    enum: [cancelled, conflict, done, failed, refused, running, uploading]
                  total: {type: integer}
                  unchanged: {type: integer}
                  warning: {type: string}
                required: [after, more, report, state]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.import.cancel:
    address: '{base_topic}/{bridge}/request/import/cancel'
    description: Stops an import, unless it is already being saved. If it is not running, the uploaded
      file is deleted.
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.iso15693.info:
    address: '{base_topic}/{bridge}/request/iso15693/info'
    description: Returns the tag's `afi`, `dsfid`, `blocks`, `block_bytes` and `chip_reference`, and the
      blocks that are `locked`.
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
                  afi:
                    anyOf:
                    - {type: integer}
                    - {type: 'null'}
                  block_bytes:
                    anyOf:
                    - {type: integer}
                    - {type: 'null'}
                  blocks:
                    anyOf:
                    - {type: integer}
                    - {type: 'null'}
                  chip_reference:
                    anyOf:
                    - {type: integer}
                    - {type: 'null'}
                  dsfid:
                    anyOf:
                    - {type: integer}
                    - {type: 'null'}
                  locked:
                    anyOf:
                    - type: array
                      items: {type: integer}
                    - {type: 'null'}
                required: [uid, afi, block_bytes, blocks, chip_reference, dsfid, locked]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.iso15693.read:
    address: '{base_topic}/{bridge}/request/iso15693/read'
    description: Returns the `data` of `count` blocks from `block` on.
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
    description: Writes `data` from `block` on, and reads it back to check it.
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
    description: Locks a `block`, the `afi` or the `dsfid`. This cannot be undone.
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
  request.site.status:
    address: '{base_topic}/{bridge}/request/site/status'
    description: Returns the `hub` of the bridge's site, whether the site's `lockdown` is on, and the
      state of its `members`. A member lists only itself.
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
          required: []
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.site.status:
    address: '{base_topic}/{bridge}/response/site/status'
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
                  hub: {type: string}
                  hub_lockdown: {type: boolean}
                  lockdown: {type: boolean}
                  members:
                    type: array
                    items: {$ref: '#/components/schemas/MemberStatus'}
                required: [hub, lockdown, members]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.site.confirm:
    address: '{base_topic}/{bridge}/request/site/confirm'
    description: Lets a `member` take over the roster of a hub that has been restored or replaced. `plan`
      is that of the member's `preview` in `site/status`.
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
            member: {type: string, maxLength: 200}
            plan: {type: string, maxLength: 200}
          required: [member, plan]
          additionalProperties: false
        correlationId: {location: $message.payload#/id}
  response.site.confirm:
    address: '{base_topic}/{bridge}/response/site/confirm'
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.site.lockdown:
    address: '{base_topic}/{bridge}/request/site/lockdown'
    description: At a hub, begins or ends the lockdown of the whole site. Returns `on`, the bridges that
      have `confirmed` it, and those that are `pending`. Of the first, it lists those that are `locked_down`
      now, those that have `not_saved` the change, and their `unreachable_doors`.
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
  response.site.lockdown:
    address: '{base_topic}/{bridge}/response/site/lockdown'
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
                  confirmed:
                    type: array
                    items: {type: string}
                  locked_down:
                    type: array
                    items: {type: string}
                  not_saved:
                    type: array
                    items: {type: string}
                  'on': {type: boolean}
                  pending:
                    type: array
                    items: {type: string}
                  unreachable_doors:
                    type: array
                    items: {type: string}
                required: [confirmed, locked_down, not_saved, 'on', pending, unreachable_doors]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.set:
    address: '{base_topic}/{bridge}/request/person/set'
    description: Adds or replaces a person. With `merge`, the fields that are not given stay as they are.
      Returns the `person`, and any `new_groups` that had to be made. If `enabled` is false or cards are
      given, a hub also lists the members that are still `pending`.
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
                  anyOf:
                  - {type: string, description: 'a date or a time like 2026-12-21T08:00'}
                  - {type: 'null'}
                valid_until:
                  anyOf:
                  - {type: string, description: 'a date or a time like 2026-12-21T08:00'}
                  - {type: 'null'}
                enabled: {type: boolean}
                uses:
                  anyOf:
                  - {type: integer, minimum: 0, maximum: 1000000}
                  - {type: 'null'}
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
                  new_groups:
                    type: array
                    items: {type: string}
                  pending:
                    type: array
                    items: {type: string}
                  person: {$ref: '#/components/schemas/PersonRecord'}
                required: [new_groups, person]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.add:
    address: '{base_topic}/{bridge}/request/person/add'
    description: Adds a new person. It refuses an `id` that is taken, and makes one up if none is given.
      Returns the same as `person/set`.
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
                  anyOf:
                  - {type: string, description: 'a date or a time like 2026-12-21T08:00'}
                  - {type: 'null'}
                valid_until:
                  anyOf:
                  - {type: string, description: 'a date or a time like 2026-12-21T08:00'}
                  - {type: 'null'}
                enabled: {type: boolean}
                uses:
                  anyOf:
                  - {type: integer, minimum: 0, maximum: 1000000}
                  - {type: 'null'}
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
                  new_groups:
                    type: array
                    items: {type: string}
                  pending:
                    type: array
                    items: {type: string}
                  person: {$ref: '#/components/schemas/PersonRecord'}
                required: [new_groups, person]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.list:
    address: '{base_topic}/{bridge}/request/person/list'
    description: Returns the matching `people` whose ids come after `after`, in that order, and whether
      there are `more`. `search` is part of a name or an id.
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
          required: []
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
                  more: {type: boolean}
                  people:
                    type: array
                    items: {$ref: '#/components/schemas/PersonRecord'}
                required: [more, people]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.remove:
    address: '{base_topic}/{bridge}/request/person/remove'
    description: Erases a person. Returns whether they have been `erased` from past events yet. A hub
      also lists the members that are still `pending`.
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
                  pending:
                    type: array
                    items: {type: string}
                required: [erased]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.person.lose_card:
    address: '{base_topic}/{bridge}/request/person/lose_card'
    description: Reports a card as lost, which moves it to its holder's `lost_cards`. Returns the `person`,
      and whether the loss is `saved` on the disk. In a site, any bridge takes this, and lists the others
      that are still `pending`.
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
                  new_groups:
                    type: array
                    items: {type: string}
                  pending:
                    type: array
                    items: {type: string}
                  person: {$ref: '#/components/schemas/PersonRecord'}
                  saved: {type: boolean}
                required: [new_groups, person, saved]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.led:
    address: '{base_topic}/{bridge}/request/reader/led'
    description: Switches one of the LEDs that `info` names. After `seconds`, it goes back to how it was.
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.beep:
    address: '{base_topic}/{bridge}/request/reader/beep'
    description: Sounds the buzzer. The response does not wait for the end of the sound.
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.info:
    address: '{base_topic}/{bridge}/request/reader/info'
    description: Returns what the module reports about itself, such as its `product`, `firmware` and `serial_number`.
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
                  address: {type: integer}
                  firmware: {type: string}
                  firmware_date: {type: string}
                  product: {type: string}
                  samv_number: {type: string}
                  serial_number: {type: string}
                required: [firmware]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.antenna:
    address: '{base_topic}/{bridge}/request/reader/antenna'
    description: Switches the module's radio field on or off, for all its antennas. The bridge switches
      it on again when it stops.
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.restart:
    address: '{base_topic}/{bridge}/request/reader/restart'
    description: Restarts the module, or on some models only its reader chip.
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.reader.store_key:
    address: '{base_topic}/{bridge}/request/reader/store_key'
    description: Stores key A or B of the config's `key` in a `slot` of the module.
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
                required: []
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.attendance.report:
    address: '{base_topic}/{bridge}/request/attendance/report'
    description: Returns `rows` of marks, or with `by`, of their sums. It also returns whether there are
      `more`, and the `after` of the next page.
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
            bridge: {type: string, maxLength: 200}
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
                  after:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                  bridges:
                    type: array
                    items: {$ref: '#/components/schemas/BridgeFreshness'}
                  more: {type: boolean}
                  rows:
                    type: array
                    items: {$ref: '#/components/schemas/AttendanceRow'}
                required: [after, more, rows]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.visit.report:
    address: '{base_topic}/{bridge}/request/visit/report'
    description: Returns `rows` of visits, or with `by`, of their sums. It also returns whether there
      are `more`, and the `after` of the next page.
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
            bridge: {type: string, maxLength: 200}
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
                  after:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                  bridges:
                    type: array
                    items: {$ref: '#/components/schemas/BridgeFreshness'}
                  more: {type: boolean}
                  rows:
                    type: array
                    items: {$ref: '#/components/schemas/VisitRow'}
                required: [after, more, rows]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.attendance.inside:
    address: '{base_topic}/{bridge}/request/attendance/inside'
    description: Returns the `people` who are inside, and whether there are `more`.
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
            bridge: {type: string, maxLength: 200}
            without:
              type: array
              items: {type: string, maxLength: 200}
              maxItems: 1000
            after: {type: string, maxLength: 200, default: ''}
            limit: {type: integer, minimum: 1, default: 100}
          required: []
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
                  bridges:
                    type: array
                    items: {$ref: '#/components/schemas/BridgeFreshness'}
                  more: {type: boolean}
                  people:
                    type: array
                    items: {$ref: '#/components/schemas/PersonInside'}
                required: [more, people]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.apdu:
    address: '{base_topic}/{bridge}/request/card/apdu'
    description: Activates an ISO 14443-4 card, sends it the `apdus`, and deselects it. Returns the card's
      `ats` and its `responses`.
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
    description: Resets the SAM card in a `slot` at the rate `baud`, and then changes to `new_baud` if
      that is given. Returns the card's `atr`.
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
    description: Sends the `apdus` to a SAM card that has been reset. Returns its `responses`.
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
    description: Sends `frames` to a FeliCa card. The first byte of each is its length. Returns the card's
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
    description: Returns the personal `record` on a resident ID card, and if asked, its `photo` in base64.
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
                  photo: {type: string}
                  record:
                    type: object
                    additionalProperties:
                      anyOf:
                      - {type: string}
                      - {type: 'null'}
                required: [uid, record]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.read_pages:
    address: '{base_topic}/{bridge}/request/card/read_pages'
    description: Returns the `data` of `count` pages from `page` on.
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
    description: Writes `data` from `page` on. Returns whether all of it could be `verified` by reading
      it back.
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
    description: Returns the tag's NDEF `records`, and the `tag_id` if Home Assistant's app has written
      one.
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
                    items: {$ref: '#/components/schemas/NdefRecord'}
                  tag_id:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                required: [uid, records, tag_id]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.write_ndef:
    address: '{base_topic}/{bridge}/request/card/write_ndef'
    description: Replaces the tag's NDEF message with a `uri`, a `text`, both, or a list of `records`.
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
                required: []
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
    description: Returns an NTAG's `version`, `chip`, `counter` and `signature`, and whether the signature
      is a `genuine` one by NXP.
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
                  chip:
                    anyOf:
                    - {type: string}
                    - {type: 'null'}
                  counter:
                    anyOf:
                    - {type: integer}
                    - {type: 'null'}
                  genuine:
                    anyOf:
                    - {type: boolean}
                    - {type: 'null'}
                  signature:
                    anyOf:
                    - {type: string, pattern: '^[0-9A-F]*$'}
                    - {type: 'null'}
                  version:
                    anyOf:
                    - {type: string, pattern: '^[0-9A-F]*$'}
                    - {type: 'null'}
                required: [uid, chip, counter, genuine, signature, version]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.card.set_password:
    address: '{base_topic}/{bridge}/request/card/set_password'
    description: Guards an NTAG's pages from `page` on with the password of `new_key`. With page 255,
      no page is guarded.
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
    description: Makes a wallet on the card, with `amount` in it. Returns the `balance`.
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
    description: Returns the `balance` on the card.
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
    description: Adds `amount` to the balance. Returns the new `balance`.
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
    description: Takes `amount` from the balance. Returns the new `balance`.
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
    description: Does the same as `card/cancel`.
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
    description: Returns the `state` of an earlier order, whether it is still `waiting`, and the fields
      of its ledger entry if it has one.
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
                  amount: {type: integer}
                  balance:
                    anyOf:
                    - {type: integer}
                    - {type: 'null'}
                  entry: {type: integer}
                  operation: {$ref: '#/components/schemas/WalletOperation'}
                  reader: {type: string}
                  request_id:
                    anyOf:
                    - {type: string}
                    - {type: integer}
                    - {type: 'null'}
                  state: {$ref: '#/components/schemas/OrderState'}
                  time: {type: string, format: date-time}
                  uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
                  waiting: {type: boolean}
                  wallet: {type: string}
                required: [waiting]
            required: [id, status, data]
          - {$ref: '#/components/schemas/failure'}
        correlationId: {location: $message.payload#/id}
  request.wallet.ledger:
    address: '{base_topic}/{bridge}/request/wallet/ledger'
    description: Returns the matching `entries` of the ledger whose numbers are above `after`, oldest
      first, and whether there are `more`.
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
          required: []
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
                    items: {$ref: '#/components/schemas/LedgerEntry'}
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
  site.state:
    action: send
    channel: {$ref: '#/channels/site.state'}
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
  event.reader_paused:
    action: send
    channel: {$ref: '#/channels/event.reader_paused'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.lockdown_changed:
    action: send
    channel: {$ref: '#/channels/event.lockdown_changed'}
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
  event.passback_forgiven:
    action: send
    channel: {$ref: '#/channels/event.passback_forgiven'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.people_imported:
    action: send
    channel: {$ref: '#/channels/event.people_imported'}
    bindings:
      mqtt: {qos: 1, retain: false}
  event.roster_copied:
    action: send
    channel: {$ref: '#/channels/event.roster_copied'}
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
  visit.correct:
    action: receive
    channel: {$ref: '#/channels/request.visit.correct'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.visit.correct'}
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
  bridge.reload:
    action: receive
    channel: {$ref: '#/channels/request.bridge.reload'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.bridge.reload'}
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
  person.enrol:
    action: receive
    channel: {$ref: '#/channels/request.person.enrol'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.person.enrol'}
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
  site.status:
    action: receive
    channel: {$ref: '#/channels/request.site.status'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.site.status'}
  site.confirm:
    action: receive
    channel: {$ref: '#/channels/request.site.confirm'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.site.confirm'}
  site.lockdown:
    action: receive
    channel: {$ref: '#/channels/request.site.lockdown'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.site.lockdown'}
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
  attendance.inside:
    action: receive
    channel: {$ref: '#/channels/request.attendance.inside'}
    bindings:
      mqtt: {qos: 1, retain: false}
    reply:
      channel: {$ref: '#/channels/response.attendance.inside'}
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
              enum: [invalid_request, unknown_verb, too_large, not_found, unsupported, reader_unavailable,
                reader_error, journal_unavailable, busy, internal_error, unauthorized, expired, cancelled,
                no_card, wrong_card, auth_failed, card_error, protected_block, no_wallet, insufficient_funds,
                limit_exceeded, unexplained_balance, id_reused, not_applied, outcome_unknown, conflict,
                roster_unavailable, output_unavailable, lockdown, card_taken, room_taken, random_uid,
                lost_card, disabled, not_yet_valid, person_expired, clock_unreliable, unknown_restriction,
                managed_by_site, out_of_touch]
            message: {type: string}
            cause:
              enum: [unsigned, bad_signature, incomplete, clock_skew, replayed, not_permitted, too_many]
            time: {type: string, format: date-time}
            may_have_written: {type: boolean}
            hub: {type: string}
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
      - {$ref: '#/components/schemas/reader_paused'}
      - {$ref: '#/components/schemas/lockdown_changed'}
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
      - {$ref: '#/components/schemas/passback_forgiven'}
      - {$ref: '#/components/schemas/people_imported'}
      - {$ref: '#/components/schemas/roster_copied'}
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
        card_type: {$ref: '#/components/schemas/CardType'}
        enrolling: {type: boolean}
        key:
          anyOf:
          - {type: string}
          - {type: 'null'}
        lost: {type: boolean}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        proof: {$ref: '#/components/schemas/Proof'}
        random_uid: {type: boolean}
        reader: {type: string}
        reason: {$ref: '#/components/schemas/Failure'}
        tag_id: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        verified: {type: boolean}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, card_type, random_uid, reader, uid]
    card_removed:
      type: object
      properties:
        type: {const: card_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        card_type: {$ref: '#/components/schemas/CardType'}
        lost: {type: boolean}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        random_uid: {type: boolean}
        reader: {type: string}
        tag_id: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        verified: {type: boolean}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, card_type, random_uid, reader, uid]
    access_granted:
      type: object
      properties:
        type: {const: access_granted}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        direction: {$ref: '#/components/schemas/Direction'}
        door: {type: string}
        groups:
          type: array
          items: {type: string}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        output_unavailable: {type: boolean}
        passback: {type: boolean}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        reader: {type: string}
        reason: {$ref: '#/components/schemas/AccessReason'}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        uses: {type: integer}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, groups, name, person, reader, reason, uid]
    access_denied:
      type: object
      properties:
        type: {const: access_denied}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        direction: {$ref: '#/components/schemas/Direction'}
        door: {type: string}
        groups:
          type: array
          items: {type: string}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        passback: {type: boolean}
        paused: {type: boolean}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        reader: {type: string}
        reason: {$ref: '#/components/schemas/AccessReason'}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, groups, name, person, reader, reason, uid]
    door_unlocked:
      type: object
      properties:
        type: {const: door_unlocked}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        by: {$ref: '#/components/schemas/UnlockCause'}
        door: {type: string}
        seconds:
          anyOf:
          - {type: number}
          - {type: 'null'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, by, door, seconds]
    door_locked:
      type: object
      properties:
        type: {const: door_locked}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        by: {$ref: '#/components/schemas/UnlockCause'}
        door: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, by, door]
    door_opened:
      type: object
      properties:
        type: {const: door_opened}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        door: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door]
    door_closed:
      type: object
      properties:
        type: {const: door_closed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        door: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door]
    door_bell:
      type: object
      properties:
        type: {const: door_bell}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        door: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door]
    door_tampered:
      type: object
      properties:
        type: {const: door_tampered}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        door: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door]
    door_forced:
      type: object
      properties:
        type: {const: door_forced}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        by: {type: 'null'}
        door: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, by, door]
    door_held_open:
      type: object
      properties:
        type: {const: door_held_open}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        by:
          anyOf:
          - {$ref: '#/components/schemas/UnlockCause'}
          - {type: 'null'}
        door: {type: string}
        groups:
          type: array
          items: {type: string}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, by, door]
    door_mode_changed:
      type: object
      properties:
        type: {const: door_mode_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        door: {type: string}
        mode: {$ref: '#/components/schemas/DoorMode'}
        own_mode: {$ref: '#/components/schemas/DoorMode'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, mode]
    reader_paused:
      type: object
      properties:
        type: {const: reader_paused}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        door: {type: string}
        reader: {type: string}
        seconds: {type: number}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, door, reader, seconds]
    lockdown_changed:
      type: object
      properties:
        type: {const: lockdown_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        'on': {type: boolean}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, 'on']
    clock_doubted:
      type: object
      properties:
        type: {const: clock_doubted}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        latest: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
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
        changes: {$ref: '#/components/schemas/PersonChanges'}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, changes, name, person]
    person_changed:
      type: object
      properties:
        type: {const: person_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        changes: {$ref: '#/components/schemas/PersonChanges'}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, changes, name, person]
    person_removed:
      type: object
      properties:
        type: {const: person_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, person]
    card_enrolled:
      type: object
      properties:
        type: {const: card_enrolled}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        reader: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, name, person, reader, uid]
    group_changed:
      type: object
      properties:
        type: {const: group_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        doors:
          type: array
          items: {type: string}
        group: {type: string}
        schedule:
          type: array
          items: {$ref: '#/components/schemas/WeeklyHours'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, doors, group, schedule]
    group_removed:
      type: object
      properties:
        type: {const: group_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        group: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, group]
    holiday_changed:
      type: object
      properties:
        type: {const: holiday_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        from: {type: string, format: date}
        holiday: {type: string}
        to: {type: string, format: date}
        yearly: {type: boolean}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, from, holiday, to, yearly]
    holiday_removed:
      type: object
      properties:
        type: {const: holiday_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        holiday: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, holiday]
    passback_forgiven:
      type: object
      properties:
        type: {const: passback_forgiven}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        zone: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, person, zone]
    people_imported:
      type: object
      properties:
        type: {const: people_imported}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        added: {type: integer}
        changed: {type: integer}
        removed: {type: integer}
        unchanged: {type: integer}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, added, changed, removed, unchanged]
    roster_copied:
      type: object
      properties:
        type: {const: roster_copied}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        changed: {type: integer}
        hub: {type: string}
        removed: {type: integer}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, changed, hub, removed]
    lesson_changed:
      type: object
      properties:
        type: {const: lesson_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        cancelled:
          type: array
          items: {type: string, format: date}
        days:
          type: array
          items: {type: string}
        from: {type: string}
        group: {type: string}
        late_after_minutes: {type: integer}
        lesson: {type: string}
        name: {type: string}
        room: {type: string}
        to: {type: string}
        valid_from:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
        valid_until:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, cancelled, days, from, group, late_after_minutes, lesson, name,
        room, to, valid_from, valid_until]
    lesson_removed:
      type: object
      properties:
        type: {const: lesson_removed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        lesson: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, lesson]
    lesson_cancelled:
      type: object
      properties:
        type: {const: lesson_cancelled}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        cancelled: {type: boolean}
        date: {type: string, format: date}
        lesson: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, cancelled, date, lesson]
    lessons_imported:
      type: object
      properties:
        type: {const: lessons_imported}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        added: {type: integer}
        changed: {type: integer}
        removed: {type: integer}
        unchanged: {type: integer}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, added, changed, removed, unchanged]
    lesson_started:
      type: object
      properties:
        type: {const: lesson_started}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        date: {type: string, format: date}
        ends: {type: string, format: date-time}
        group: {type: string}
        lesson: {type: string}
        lesson_name: {type: string}
        room: {type: string}
        starts: {type: string, format: date-time}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, date, ends, group, lesson, lesson_name, room, starts]
    lesson_ended:
      type: object
      properties:
        type: {const: lesson_ended}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        absent: {type: integer}
        date: {type: string, format: date}
        excused: {type: integer}
        group: {type: string}
        late: {type: integer}
        lesson: {type: string}
        lesson_name: {type: string}
        present: {type: integer}
        room: {type: string}
        unavailable_seconds: {type: integer}
        visitor: {type: integer}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, absent, date, excused, group, late, lesson, lesson_name, present,
        room, unavailable_seconds, visitor]
    attendance_marked:
      type: object
      properties:
        type: {const: attendance_marked}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        date: {type: string, format: date}
        group: {type: string}
        lesson: {type: string}
        lesson_name: {type: string}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        reader: {type: string}
        room: {type: string}
        status: {$ref: '#/components/schemas/MarkStatus'}
        unavailable_seconds: {type: integer}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, date, group, lesson, lesson_name, name, person, room, status]
    attendance_corrected:
      type: object
      properties:
        type: {const: attendance_corrected}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        by:
          anyOf:
          - {type: string}
          - {type: 'null'}
        date: {type: string, format: date}
        group: {type: string}
        lesson: {type: string}
        lesson_name: {type: string}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        note:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        room: {type: string}
        status: {$ref: '#/components/schemas/MarkStatus'}
        was: {$ref: '#/components/schemas/MarkStatus'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, by, date, group, lesson, lesson_name, name, note, person, room,
        status, was]
    visit_started:
      type: object
      properties:
        type: {const: visit_started}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        flag:
          anyOf:
          - enum: [no_check_in, no_check_out]
          - {type: 'null'}
        from:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        hours:
          anyOf:
          - {type: number}
          - {type: 'null'}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        room: {type: string}
        to:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        visit: {type: integer}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, flag, from, hours, name, person, room, to, visit]
    visit_ended:
      type: object
      properties:
        type: {const: visit_ended}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        flag:
          anyOf:
          - enum: [no_check_in, no_check_out]
          - {type: 'null'}
        from:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        hours:
          anyOf:
          - {type: number}
          - {type: 'null'}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        room: {type: string}
        to:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        visit: {type: integer}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, flag, from, hours, name, person, room, to, visit]
    visit_corrected:
      type: object
      properties:
        type: {const: visit_corrected}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        by:
          anyOf:
          - {type: string}
          - {type: 'null'}
        flag:
          anyOf:
          - enum: [no_check_in, no_check_out]
          - {type: 'null'}
        from:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        hours:
          anyOf:
          - {type: number}
          - {type: 'null'}
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
        note:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person:
          anyOf:
          - {type: string}
          - {type: 'null'}
        room: {type: string}
        to:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        visit: {type: integer}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, by, flag, from, hours, name, note, person, room, to, visit]
    wallet_changed:
      type: object
      properties:
        type: {const: wallet_changed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        amount: {type: integer}
        balance:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        late: {type: boolean}
        operation: {$ref: '#/components/schemas/WalletOperation'}
        reader: {type: string}
        request_id:
          anyOf:
          - {type: string}
          - {type: integer}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        wallet: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, amount, balance, late, operation, reader, request_id, uid, wallet]
    wallet_settled:
      type: object
      properties:
        type: {const: wallet_settled}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        amount: {type: integer}
        balance:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        operation: {$ref: '#/components/schemas/WalletOperation'}
        reader: {type: string}
        request_id:
          anyOf:
          - {type: string}
          - {type: integer}
        state: {$ref: '#/components/schemas/OrderState'}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        wallet: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, amount, balance, operation, reader, request_id, state, uid,
        wallet]
    wallet_repaired:
      type: object
      properties:
        type: {const: wallet_repaired}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        balance: {type: integer}
        block: {type: integer}
        reader: {type: string}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        wallet: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, balance, block, reader, uid, wallet]
    wallet_mismatch:
      type: object
      properties:
        type: {const: wallet_mismatch}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        balance:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        expected:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        reader: {type: string}
        refused: {type: boolean}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        wallet: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, balance, expected, reader, refused, uid, wallet]
    request_accepted:
      type: object
      properties:
        type: {const: request_accepted}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        door: {type: string}
        reader: {type: string}
        request_id:
          anyOf:
          - {type: string}
          - {type: integer}
        room: {type: string}
        signer: {type: string}
        verb: {type: string}
        wallet: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, request_id, signer, verb]
    request_refused:
      type: object
      properties:
        type: {const: request_refused}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        cause: {$ref: '#/components/schemas/RefusalCause'}
        count: {type: integer}
        signer:
          anyOf:
          - {type: string}
          - {type: 'null'}
        verb:
          anyOf:
          - {type: string}
          - {type: 'null'}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, cause, count, signer, verb]
    config_reloaded:
      type: object
      properties:
        type: {const: config_reloaded}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        changed:
          type: array
          items: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, changed]
    backup_failed:
      type: object
      properties:
        type: {const: backup_failed}
        bridge: {type: string}
        seq: {type: integer, minimum: 1}
        time: {type: string, format: date-time}
        message: {type: string}
        unrecorded: {type: boolean}
        erased: {type: boolean}
        sig: {type: string, pattern: '^[0-9a-fA-F]{64}$'}
      required: [type, bridge, seq, time, message]
    AccessReason:
      enum: [allowed, anti_passback, check_interrupted, clock_unreliable, disabled, enrolment, expired,
        holiday, interlock, leaving, lockdown, lost_card, no_permission, no_uses_left, not_yet_valid,
        outside_schedule, replayed_exchange, roster_unavailable, stale_tap, unauthenticated_card, unknown_card,
        unknown_restriction]
    AttendanceRow:
      description: One mark, or in a report with `by`, the counts and rate of a day, lesson, group or
        person.
      type: object
      properties:
        absent: {type: integer}
        bridge: {type: string}
        corrected: {type: boolean}
        date: {type: string, format: date}
        excused: {type: integer}
        group: {type: string}
        late: {type: integer}
        lesson: {type: string}
        name: {type: string}
        note:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person: {type: string}
        present: {type: integer}
        rate:
          anyOf:
          - {type: number}
          - {type: 'null'}
        room: {type: string}
        status: {$ref: '#/components/schemas/MarkStatus'}
        tapped_at:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        unavailable_seconds: {type: integer}
        unsure: {type: integer}
      required: []
    BridgeFreshness:
      description: 'A bridge of a site, and the `state` of its rows in a result.


        They are `current`, or the bridge is in touch but `behind` with them, or it is `silent`. With

        `wrong_clock` they are current, but its clock is not the hub''s. `as_of` is when they were last

        complete, or null if that is not known.'
      type: object
      properties:
        as_of:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        id: {type: string}
        name: {type: string}
        state: {$ref: '#/components/schemas/RowsState'}
      required: [as_of, id, name, state]
    BridgeInfo:
      description: A bridge, with its readers, doors, wallets and rooms by their ids.
      type: object
      properties:
        aes_keys:
          type: array
          items: {type: string}
        api: {type: integer}
        doors:
          type: object
          additionalProperties: {$ref: '#/components/schemas/DoorInfo'}
        id: {type: string}
        journal: {type: string}
        journal_start: {type: integer}
        name: {type: string}
        readers:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ReaderInfo'}
        rooms:
          type: object
          additionalProperties: {$ref: '#/components/schemas/RoomInfo'}
        site: {$ref: '#/components/schemas/SiteInfo'}
        timezone: {type: string}
        version: {type: string}
        wallets:
          type: object
          additionalProperties: {$ref: '#/components/schemas/WalletInfo'}
      required: [aes_keys, api, doors, id, journal, journal_start, name, readers, rooms, version, wallets]
    CardType:
      enum: [classic_1k, classic_4k, desfire, felica, iso14443_4, iso14443b, iso15693, resident_id, ultralight,
        unknown]
    Direction:
      enum: [in, out]
    DoorInfo:
      description: A door. `has` names its output and inputs. It has `warnings` if its wiring is unsafe.
      type: object
      properties:
        has:
          type: array
          items: {type: string}
        name: {type: string}
        readers:
          type: array
          items: {type: string}
        unlock_seconds: {type: number}
        warnings:
          type: array
          items: {type: string}
      required: [has, name, readers, unlock_seconds]
    DoorMode:
      enum: [lockdown, normal, open]
    DoorStatus:
      description: The state of a door. `open` and `tampered` are null while they are unknown.
      type: object
      properties:
        bridge_lockdown: {type: boolean}
        forced: {type: boolean}
        held_open: {type: boolean}
        locked: {type: boolean}
        message:
          anyOf:
          - {type: string}
          - {type: 'null'}
        mode: {$ref: '#/components/schemas/DoorMode'}
        open:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
        own_mode: {$ref: '#/components/schemas/DoorMode'}
        problem:
          anyOf:
          - enum: [clock, output, roster]
          - {type: 'null'}
        tampered:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
      required: [bridge_lockdown, forced, held_open, locked, message, mode, open, own_mode, problem, tampered]
    Failure:
      enum: [check_interrupted, replayed_exchange, unauthenticated_card]
    Family:
      enum: [felica, iso14443a, iso14443b, iso15693, resident_id]
    FieldChange:
      type: object
      properties:
        from: {}
        to: {}
      required: [from, to]
    GroupRecord:
      description: 'A group: the doors that its members may open, and when.'
      type: object
      properties:
        doors:
          type: array
          items: {type: string}
        id: {type: string}
        revision: {type: string}
        schedule:
          type: array
          items: {$ref: '#/components/schemas/WeeklyHours'}
      required: [doors, id, revision, schedule]
    HolidayRecord:
      description: 'A holiday: its first and last day, and whether it comes again each year.'
      type: object
      properties:
        from: {type: string, format: date}
        id: {type: string}
        revision: {type: string}
        to: {type: string, format: date}
        yearly: {type: boolean}
      required: [from, id, revision, to, yearly]
    ImportColumn:
      description: A column of an imported table. `field` is null if the column is not imported.
      type: object
      properties:
        field:
          anyOf:
          - {type: string}
          - {type: 'null'}
        in_question: {type: boolean}
        sample:
          anyOf:
          - {type: string}
          - {type: 'null'}
        source:
          enum: [choice, earlier_choice, title, values]
        title: {type: string}
      required: [field, in_question, sample, source, title]
    ImportReportLine:
      description: 'A line of an import''s report: a remark with `text`, or a change to a person or lesson.'
      type: object
      properties:
        fields:
          type: object
          additionalProperties: {$ref: '#/components/schemas/FieldChange'}
        kind:
          enum: [added, changed, note, problem, removed]
        lesson: {type: string}
        name: {type: string}
        option: {type: string}
        person: {type: string}
        row:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        text: {type: string}
      required: [kind]
    JournalFaultCause:
      enum: [damaged, disk_full, unwritable]
    JournalStatus:
      description: Whether events are being recorded, and if not, why.
      type: object
      properties:
        message:
          anyOf:
          - {type: string}
          - {type: 'null'}
        problem:
          anyOf:
          - {$ref: '#/components/schemas/JournalFaultCause'}
          - {type: 'null'}
        recording: {type: boolean}
      required: [message, problem, recording]
    LedgerEntry:
      description: An entry of the ledger. `entry` is its number. An adjustment has no `request_id`.
      type: object
      properties:
        amount: {type: integer}
        balance:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        entry: {type: integer}
        operation: {$ref: '#/components/schemas/WalletOperation'}
        reader: {type: string}
        request_id:
          anyOf:
          - {type: string}
          - {type: integer}
          - {type: 'null'}
        state: {$ref: '#/components/schemas/OrderState'}
        time: {type: string, format: date-time}
        uid: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        wallet: {type: string}
      required: [amount, balance, entry, operation, reader, request_id, state, time, uid, wallet]
    LessonRecord:
      description: 'A lesson of the timetable: when and where it is held each week, and for which group.'
      type: object
      properties:
        cancelled:
          type: array
          items: {type: string, format: date}
        days:
          type: array
          items: {type: string}
        from: {type: string}
        group: {type: string}
        id: {type: string}
        late_after_minutes: {type: integer}
        name: {type: string}
        revision: {type: string}
        room: {type: string}
        to: {type: string}
        valid_from:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
        valid_until:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
      required: [cancelled, days, from, group, id, late_after_minutes, name, revision, room, to, valid_from,
        valid_until]
    ListedGroup:
      description: A group, with the number of its members.
      type: object
      properties:
        doors:
          type: array
          items: {type: string}
        id: {type: string}
        members: {type: integer}
        revision: {type: string}
        schedule:
          type: array
          items: {$ref: '#/components/schemas/WeeklyHours'}
      required: [doors, id, members, revision, schedule]
    LockdownStatus:
      description: Whether the lockdown of all doors is on, and whether that is saved on the disk.
      type: object
      properties:
        'on': {type: boolean}
        saved: {type: boolean}
      required: ['on', saved]
    Mark:
      description: A person's line in a register. `tapped` is the status before any correction.
      type: object
      properties:
        by:
          anyOf:
          - {type: string}
          - {type: 'null'}
        corrected: {type: boolean}
        name: {type: string}
        note:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person: {type: string}
        status: {$ref: '#/components/schemas/MarkStatus'}
        tapped:
          anyOf:
          - {$ref: '#/components/schemas/MarkStatus'}
          - {type: 'null'}
        tapped_at:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
      required: [by, corrected, name, note, person, status, tapped, tapped_at]
    MarkStatus:
      enum: [absent, excused, expected, late, present, visitor]
    MemberStatus:
      description: 'A member of a site.


        It is `online` while it is in touch with the hub, and `in_sync` while it also has every change.

        `last_seen` is null if the two have not been in touch since this bridge started. `doors`,

        `readers`, `rooms`, which are those for lessons, and `visit_rooms` have the member''s names by

        their ids. `lockdown` is whether it was in lockdown when it was last in touch, be it the site''s

        or its own.'
      type: object
      properties:
        doors:
          type: object
          additionalProperties: {type: string}
        id: {type: string}
        in_sync: {type: boolean}
        last_seen:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        lockdown: {type: boolean}
        message:
          anyOf:
          - {type: string}
          - {type: 'null'}
        name: {type: string}
        online: {type: boolean}
        preview: {$ref: '#/components/schemas/Preview'}
        problem:
          anyOf:
          - {$ref: '#/components/schemas/SiteProblemCode'}
          - {type: 'null'}
        readers:
          type: object
          additionalProperties: {type: string}
        rooms:
          type: object
          additionalProperties: {type: string}
        version:
          anyOf:
          - {type: string}
          - {type: 'null'}
        visit_rooms:
          type: object
          additionalProperties: {type: string}
      required: [doors, id, in_sync, last_seen, lockdown, message, name, online, problem, readers, rooms,
        version, visit_rooms]
    NdefRecord:
      description: A record of an NDEF message. One that is neither a `uri` nor a `text` has a `payload`.
      type: object
      properties:
        language: {type: string}
        payload: {type: string, pattern: '^[0-9A-F]*$'}
        text: {type: string}
        type: {type: string}
        uri: {type: string}
      required: [type]
    OrderState:
      enum: [applied, conflict, not_applied, unknown]
    Outage:
      type: object
      properties:
        from: {type: string, format: date-time}
        reader:
          anyOf:
          - {type: string}
          - {type: 'null'}
        to: {type: string, format: date-time}
      required: [from, reader, to]
    PersonChanges:
      description: The new value of each of a person's fields that has changed, other than the name.
      type: object
      properties:
        cards:
          type: array
          items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        enabled: {type: boolean}
        groups:
          type: array
          items: {type: string}
        lost_cards:
          type: array
          items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        uses:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        valid_from:
          anyOf:
          - {type: string}
          - {type: 'null'}
        valid_until:
          anyOf:
          - {type: string}
          - {type: 'null'}
      required: []
    PersonInside:
      description: Someone who is inside. `kind` says how that is known, and `place` where they are.
      type: object
      properties:
        bridge: {type: string}
        kind:
          enum: [door, lesson, visit]
        name: {type: string}
        person: {type: string}
        place: {type: string}
        since: {type: string, format: date-time}
      required: [kind, name, person, place, since]
    PersonRecord:
      description: A person. `uses` is how many uses they have left, or null for no limit.
      type: object
      properties:
        cards:
          type: array
          items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        enabled: {type: boolean}
        groups:
          type: array
          items: {type: string}
        id: {type: string}
        lost_cards:
          type: array
          items: {type: string, pattern: '^([0-9A-F]{2}){4,10}$'}
        name: {type: string}
        revision: {type: string}
        uses:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        valid_from:
          anyOf:
          - {type: string}
          - {type: 'null'}
        valid_until:
          anyOf:
          - {type: string}
          - {type: 'null'}
      required: [cards, enabled, groups, id, lost_cards, name, revision, uses, valid_from, valid_until]
    Preview:
      description: 'What a member would change to take over the hub''s roster.


        `counts` has the number of changes of each kind, and `lines` the first few. `lost_cards` are

        lost at the member, and would work again. `plan` is a digest of all changes.'
      type: object
      properties:
        counts:
          type: object
          additionalProperties: {type: integer}
        lines:
          type: array
          items: {$ref: '#/components/schemas/PreviewLine'}
        lost_cards:
          type: array
          items: {type: string}
        plan: {type: string}
      required: [counts, lines, lost_cards, plan]
    PreviewLine:
      description: 'One record that would change. A `returning` person had been erased, and would be back.


        `fields` has a text for each field that differs, such as `enabled false -> true`.'
      type: object
      properties:
        change:
          enum: [added, changed, removed, returning]
        fields:
          type: array
          items: {type: string}
        id: {type: string}
        kind: {type: string}
        name: {type: string}
      required: [change, fields, id, kind, name]
    Proof:
      enum: [classic, desfire, originality]
    ReaderErrors:
      description: How many errors of each kind a reader has had since the bridge started.
      type: object
      properties:
        damaged_frames: {type: integer}
        disconnects: {type: integer}
        timeouts: {type: integer}
      required: [damaged_frames, disconnects, timeouts]
    ReaderInfo:
      description: What a reader is and can do. The optional fields are there only if the config gives
        them.
      type: object
      properties:
        allows:
          type: array
          items: {type: string}
        capabilities:
          type: array
          items:
            enum: [antenna, apdu, baud, beep, classic, felica, identity, iso15693, key_store, led, ntag,
              pages, pps, resident_id, restart, sam, sam_pps]
        cards:
          type: array
          items: {$ref: '#/components/schemas/Family'}
        direction: {$ref: '#/components/schemas/Direction'}
        door: {type: string}
        leds:
          type: array
          items: {type: string}
        model:
          enum: [7941m3, jmy6, m102gpc, rc522_uart, rfid2]
        name: {type: string}
        requires:
          type: array
          items: {type: string}
        room: {type: string}
      required: [allows, capabilities, cards, leds, model, name]
    ReaderStatus:
      description: The state of a reader. While it is not `available`, `problem` says why.
      type: object
      properties:
        antenna_on: {type: boolean}
        available: {type: boolean}
        card_present: {type: boolean}
        errors: {$ref: '#/components/schemas/ReaderErrors'}
        leds:
          type: object
          additionalProperties: {type: boolean}
        problem:
          anyOf:
          - {type: string}
          - {type: 'null'}
      required: [antenna_on, available, card_present, errors, leds, problem]
    RefusalCause:
      enum: [bad_signature, clock_skew, incomplete, not_permitted, replayed, too_many, unsigned]
    RoomInfo:
      description: A room in which attendance is taken.
      type: object
      properties:
        mode: {$ref: '#/components/schemas/RoomMode'}
        name: {type: string}
        readers:
          type: array
          items: {type: string}
      required: [mode, name, readers]
    RoomMode:
      enum: [lessons, visits]
    RoomStatus:
      description: 'The state of a room: its current and next lesson, and counts of marks and people.'
      type: object
      properties:
        absent: {type: integer}
        available: {type: boolean}
        excused: {type: integer}
        inside: {type: integer}
        late: {type: integer}
        lesson:
          anyOf:
          - {$ref: '#/components/schemas/SittingRecord'}
          - {type: 'null'}
        next:
          anyOf:
          - {$ref: '#/components/schemas/SittingRecord'}
          - {type: 'null'}
        present: {type: integer}
        visitor: {type: integer}
      required: [available]
    RowsState:
      enum: [behind, current, silent, wrong_clock]
    SectorKeys:
      description: The names in the config of a sector's keys A and B, or null where none is known to
        fit.
      type: object
      properties:
        a:
          anyOf:
          - {type: string}
          - {type: 'null'}
        b:
          anyOf:
          - {type: string}
          - {type: 'null'}
      required: [a, b]
    SiteInfo:
      description: The `hub` that changes this bridge's roster. The hub itself also lists its `members`.
      type: object
      properties:
        hub: {type: string}
        members:
          type: array
          items: {type: string}
      required: [hub]
    SiteProblemCode:
      enum: [bad_secret, cannot_copy, needs_confirmation, needs_join, out_of_touch, time_zone, version,
        wrong_hub]
    SiteStatus:
      description: 'A site''s `hub`, its `lockdown` and its `members`. A member lists only itself.


        Only the hub gives `hub_lockdown`, which says whether that bridge itself is in lockdown.'
      type: object
      properties:
        hub: {type: string}
        hub_lockdown: {type: boolean}
        lockdown: {type: boolean}
        members:
          type: array
          items: {$ref: '#/components/schemas/MemberStatus'}
      required: [hub, lockdown, members]
    SittingRecord:
      description: One lesson on one date.
      type: object
      properties:
        cancelled: {type: boolean}
        date: {type: string, format: date}
        ends: {type: string, format: date-time}
        group: {type: string}
        late_at: {type: string, format: date-time}
        lesson: {type: string}
        name: {type: string}
        room: {type: string}
        starts: {type: string, format: date-time}
        unavailable_seconds: {type: integer}
      required: [cancelled, date, ends, group, late_at, lesson, name, room, starts, unavailable_seconds]
    UnlockCause:
      enum: [button, card, closing, fault, mode, request, schedule, stop, timeout]
    VisitRow:
      description: 'One visit, or in a report with `by`, the sums of a day or a person.


        At a hub, a member''s `visit` is like `annex/17`, or null if that member has lost the visit.'
      type: object
      properties:
        bridge: {type: string}
        date: {type: string, format: date}
        flag:
          anyOf:
          - enum: [no_check_in, no_check_out]
          - {type: 'null'}
        flagged: {type: integer}
        from:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        hours:
          anyOf:
          - {type: number}
          - {type: 'null'}
        name: {type: string}
        note:
          anyOf:
          - {type: string}
          - {type: 'null'}
        person: {type: string}
        room: {type: string}
        tapped_in:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        tapped_out:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        to:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
        visit:
          anyOf:
          - {type: integer}
          - {type: string}
          - {type: 'null'}
        visits: {type: integer}
      required: []
    WalletInfo:
      description: A wallet. Its limits are in minor units, and `decimals` says where the point goes.
      type: object
      properties:
        decimals: {type: integer}
        max_balance:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        max_debit:
          anyOf:
          - {type: integer}
          - {type: 'null'}
        name: {type: string}
        unit:
          anyOf:
          - {type: string}
          - {type: 'null'}
      required: [decimals, max_balance, max_debit, name, unit]
    WalletOperation:
      enum: [adjustment, credit, debit, init]
    WeeklyHours:
      description: The same hours on some days of each week. `from` and `to` are times such as 08:00.
      type: object
      properties:
        days:
          type: array
          items: {type: string}
        from: {type: string}
        to: {type: string}
      required: [days, from, to]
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
