"""The service's Prometheus metrics.

Those about wells and runs are read from the database at each scrape, so they are the same from
whichever process is asked. Those about disks are this process's own.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from liqload.service.language.errors import UnavailableError
from liqload.service.use_cases import backups, health
from liqload.service.use_cases.service import Service


class Metrics(Collector):
    """The Prometheus collector for requests, wells, runs, deliveries and disks."""

    def __init__(self, service: Service) -> None:
        self._service, self._registry = service, CollectorRegistry()
        self._requests = Counter(
            "liqload_requests",
            "HTTP requests",
            ["method", "route", "status"],
            registry=self._registry,
        )
        self._seconds = Histogram(
            "liqload_request_seconds", "Time to answer", ["route"], registry=self._registry
        )
        self._registry.register(self)

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(route).observe(seconds)

    def text(self) -> bytes:
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        full = health.full_disks(self._service)
        yield _gauge("disk_full", "Whether a trial write to the folder failed", "folder", full)
        try:
            yield from [*self._from_database(), *self._stalls()]
        except UnavailableError:
            yield GaugeMetricFamily("liqload_database_up", "Whether the database answers", 0)
        else:
            yield GaugeMetricFamily("liqload_database_up", "Whether the database answers", 1)

    def _from_database(self) -> list[Metric]:
        found = health.figures(self._service)
        ages, losses = found.reading_age_s, found.losses.values()
        diagnosed = {name: each.wells for name, each in found.losses.items()}
        lost_rate, lost_gas = sum(e.rate_sm3_d for e in losses), sum(e.gas_30d_sm3 for e in losses)
        return [
            _gauge("wells", "Wells by latest status", "status", found.wells),
            _gauge("wells_by_diagnosis", "Wells by diagnosis", "diagnosis", diagnosed),
            _gauge("wells_by_behaviour", "Wells by behaviour", "behaviour", found.behaviours),
            GaugeMetricFamily("liqload_lost_rate_sm3_per_day", "Gas being deferred", lost_rate),
            GaugeMetricFamily("liqload_lost_gas_30d_sm3", "Gas deferred in 30 days", lost_gas),
            _gauge("runs", "Runs by state", "state", found.runs),
            _gauge("deliveries", "Webhook deliveries", "state", found.deliveries),
            _gauge("newest_reading_age_seconds", "Age of the newest reading", "source", ages),
            GaugeMetricFamily(
                "liqload_wells_waiting", "Wells queued to be scored again", found.wells_waiting
            ),
            GaugeMetricFamily(
                "liqload_readings_set_aside",
                "Suspect or unscorable readings",
                found.readings_set_aside,
            ),
        ]

    def _stalls(self) -> list[Metric]:
        found = health.stalls(self._service)
        backup_age_s, backup_failing_s = backups.ages_s(self._service)
        plain = {
            "workers": ("Workers with a recent heartbeat", found.workers),
            "wells_silent": ("Wells whose readings have stopped", found.silent_wells),
            "run_stalled_seconds": ("Longest that a run has made no progress", found.run_s),
            "rescoring_wait_seconds": ("Longest wait to be scored again", found.rescoring_s),
            "backup_age_seconds": ("Age of the last scheduled backup", backup_age_s),
            "backup_failing_seconds": ("How long scheduled backups have failed", backup_failing_s),
        }
        return [
            *(GaugeMetricFamily(f"liqload_{name}", *each) for name, each in plain.items()),
            _gauge("source_failing_seconds", "How long it has failed", "source", found.sources_s),
            _gauge("delivery_wait_seconds", "Longest pending", "target", found.deliveries_s),
            _gauge("webhook_stopped", "Whether it answered 410", "target", found.stopped_webhooks),
        ]


def _gauge(name: str, about: str, label: str, values: Mapping[Any, float]) -> Metric:
    family = GaugeMetricFamily(f"liqload_{name}", about, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family
