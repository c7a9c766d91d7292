# The Home Assistant add-on. The repository's root has the image for Docker itself.
FROM python:3.13-slim

COPY requirements.txt /app/
RUN pip install --no-cache-dir -r /app/requirements.txt
COPY tapgate /app/tapgate
COPY addon.py /app/

ENV PYTHONPATH=/app
CMD ["python", "/app/addon.py", "http://supervisor", "/data", "/config"]
