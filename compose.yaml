# The bridge and a broker. See docs/installing.md.
services:
  tapgate:
    build: .
    restart: unless-stopped
    init: true
    depends_on: [mosquitto]
    user: "${TAPGATE_USER:-1000:1000}"
    group_add: [dialout]
    environment:
      TAPGATE_MQTT_HOST: mosquitto
      TZ: ":/etc/host-localtime"
    volumes:
      - ./tapgate-home:/config
      # The image's /etc/localtime is a link to Etc/UTC, so a mount there would redefine UTC.
      - /etc/localtime:/etc/host-localtime:ro
      # Unlike `devices`, this follows an adapter that is unplugged and comes back.
      - /dev:/dev
    device_cgroup_rules:
      - "c 188:* rw" # ttyUSB
      - "c 166:* rw" # ttyACM
      - "c 204:* rw" # ttyAMA
      - "c 4:64 rw" # ttyS0
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 20s
    logging: &rotated
      driver: local

  mosquitto:
    image: eclipse-mosquitto:2.0
    restart: unless-stopped
    # It has no logins, so only this machine may reach it.
    ports: ["127.0.0.1:1883:1883"]
    configs:
      - { source: mosquitto, target: /mosquitto/config/mosquitto.conf }
    logging: *rotated

configs:
  mosquitto:
    content: |
      listener 1883
      allow_anonymous true
      set_tcp_nodelay true
