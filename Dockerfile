FROM python:3.13-slim

# cffi has no wheel for 32-bit ARM, so pip compiles it there.
RUN if [ "$(dpkg --print-architecture)" = armhf ]; then \
      apt-get update && \
      apt-get install -y --no-install-recommends gcc libc6-dev libffi-dev && \
      rm -r /var/lib/apt/lists/*; \
    fi

COPY pyproject.toml README.md LICENSE /source/
COPY bridge/tapgate /source/bridge/tapgate
RUN pip install --no-cache-dir "/source[metrics]"
RUN useradd --uid 1000 --groups dialout tapgate && install -d -o tapgate /config

USER tapgate
# It holds tapgate.yaml, the secret and the data folder.
WORKDIR /config
VOLUME /config
HEALTHCHECK --interval=60s --timeout=20s --start-period=60s CMD ["tapgate", "status"]
ENTRYPOINT ["tapgate"]
CMD ["run"]
