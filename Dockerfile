FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY datasets datasets
COPY migrations migrations
COPY models models
COPY service service
# Drivers for sources, such as "sqlserver" or "sqlserver,mysql".
ARG EXTRAS=""
RUN python -m venv /opt/liqload \
    && /opt/liqload/bin/pip install --no-cache-dir --constraint constraints.txt ".${EXTRAS:+[$EXTRAS]}"

FROM python:3.11-slim-bookworm
# For backups. It must be at least as new as the server in docker-compose.yml.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-client-15 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/liqload /opt/liqload
RUN useradd --uid 10001 --create-home liqload && install -d -o liqload -m 700 /backups
USER 10001
WORKDIR /home/liqload
ENV PATH=/opt/liqload/bin:$PATH
# Compile the daily work now, so that a new container starts at once.
RUN python -c "from liqload.models.history.daily import warm_up; warm_up()"
EXPOSE 8000
CMD ["liqload", "serve", "--host", "0.0.0.0", "--port", "8000"]
