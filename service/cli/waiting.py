"""A command does the queued rescoring itself, so that it needs no worker."""

from liqload.service.actions import rescoring
from liqload.service.actions.service import Service
from liqload.service.cli.progress import progress_bar


def catch_up(service: Service) -> None:
    rescoring.notice_settings(service)
    if not (left := rescoring.progress(service)["waiting"]):
        return
    with progress_bar("Scoring wells again", left) as advance:
        while rescoring.step(service):
            before, left = left, rescoring.progress(service)["waiting"]
            advance(before - left)
