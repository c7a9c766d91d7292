blueprint:
  name: Send the absent list
  description: >-
    Some minutes into each lesson in a room, tells you who has not come. A lesson that is over by
    then gets no list. The recorder keeps a notification's text unless it excludes `call_service`.
  domain: automation
  input:
    start:
      name: Room
      description: Its "Lesson start" sensor.
      selector:
        entity:
          filter:
            - integration: tapgate
              device_class: timestamp
    after:
      name: Time into the lesson
      default:
        minutes: 10
      selector:
        duration:
    notify:
      name: Notification
      description: >-
        What to do. Templates can use `message`, and the list of names `register.absent`. It does
        not run if everybody has come.
      default:
        - action: persistent_notification.create
          data:
            title: Absent
            message: "{{ message }}"
      selector:
        action:

# Traces would keep the names on the disk.
trace:
  stored_traces: 0
triggers:
  - trigger: time
    at:
      entity_id: !input start
      offset: !input after
variables:
  start: !input start
actions:
  - action: tapgate.get_register
    data:
      device_id: "{{ device_id(start) }}"
    response_variable: register
  # After a short lesson, the register may already be that of the next.
  - condition: >-
      {{ register.absent | count > 0
         and as_datetime(register.lesson.starts) == as_datetime(states(start)) }}
  - variables:
      message: >-
        Absent from {{ register.lesson.name }} ({{ register.lesson.group }}):
        {{ register.absent | join(', ') }}.
        {%- if register.outages %} The reader was unavailable for part of that time.{% endif %}
  - sequence: !input notify
