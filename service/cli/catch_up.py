"""Do the queued rescoring inside a command, so that it needs no background worker."""

from liqload.service.cli.progress import progress_bar
from liqload.service.use_cases import rescoring
from liqload.service.use_cases.service import Service


def catch_up(service: Service) -> None:
    """Score again the readings of every well that a change has left out of date, with a progress
    bar.
    """
    rescoring.notice_settings(service)
    if not (left := rescoring.progress(service)["waiting"]):
        return
    with progress_bar("Scoring wells again", left) as advance:
        for _ in rescoring.work_off(service):
            before, left = left, rescoring.progress(service)["waiting"]
            advance(before - left)
