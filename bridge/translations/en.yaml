configuration:
  id:
    name: Bridge id
    description: Its place in MQTT topics. Used only at the first start.
  ports:
    name: Ports
    description: >-
      Where to look for readers, such as /dev/ttyUSB0 or socket://192.168.1.40:4001. Used only at
      the first start.
