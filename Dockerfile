FROM python:3.11-slim-bookworm AS build
COPY requirements.txt /source/
RUN python -m venv /opt/fbio && /opt/fbio/bin/pip install --no-cache-dir -r /source/requirements.txt
COPY . /source/
RUN /opt/fbio/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
       fonts-wqy-microhei \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home fbio \
    && install -d -o fbio -g fbio -m 700 /data
COPY --from=build /opt/fbio /opt/fbio
ENV PATH=/opt/fbio/bin:$PATH FBIO_DATA_DIR=/data PYTHONUNBUFFERED=1
USER fbio
WORKDIR /home/fbio
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=60s CMD ["python", "-m", "config.processes", "check-web"]
# Alone, the image is a whole installation on SQLite. docker-compose.yml splits it into its parts.
CMD ["fbio", "serve", "--host", "0.0.0.0"]
