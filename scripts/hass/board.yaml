views:
  - title: Class board
    type: panel
    cards:
      - type: custom:tapgate-board
        entity: sensor.room_12_present
