"""Describe, edit and retire wells."""

from liqload.service.actions.service import Service
from liqload.service.ingest.loading import Catalogue, NamedFile
from liqload.service.language.errors import ConflictError, InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.wells import Well
from liqload.service.store import wells
from liqload.service.store.paging import Page, Window


def listing(service: Service, window: Window, field: str | None = None) -> Page[Well]:
    with service.database.read() as connection:
        return wells.listing(connection, window, field)


def get(service: Service, name: str) -> Well:
    with service.database.read() as connection:
        return wells.get(connection, name)


def create(service: Service, well: Well) -> None:
    with service.database.write() as connection:
        if wells.exists(connection, well.name):
            raise ConflictError(f"well '{well.name}' exists already; PUT replaces it", "name")
        wells.save(connection, [well])


def put(service: Service, well: Well) -> bool:
    """Create or replace a well, survey and all. Returns whether it existed."""
    with service.database.write() as connection:
        existed = wells.exists(connection, well.name)
        wells.replace(connection, well)
    return existed


def retire(service: Service, name: str, retired: bool = True) -> None:
    with service.database.write() as connection:
        wells.retire(connection, name, retired)


def import_files(
    service: Service, of_wells: NamedFile | None, of_surveys: NamedFile | None, options: ReadOptions
) -> Catalogue:
    if not (of_wells or of_surveys):
        raise InputError("give a wells file, a surveys file, or both", "wells")
    catalogue = Catalogue(options, service.settings, service.find_wells)
    catalogue.add_files(of_wells, of_surveys)
    with service.database.write() as connection:
        wells.save(connection, catalogue.wells.values())
    return catalogue
