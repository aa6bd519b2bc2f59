"""Helpers that read the web pages' forms and query strings."""

from typing import Annotated, TypeVar

from fastapi import Depends, Form, Request
from fastapi.exceptions import RequestValidationError
from pydantic import AfterValidator, BaseModel, ValidationError

from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units
from liqload.service.web.rendering import own_path

Model = TypeVar("Model", bound=BaseModel)
# The page that a form was on, to go back to.
Back = Annotated[str, AfterValidator(own_path), Form()]


async def _typed(request: Request) -> dict[str, str]:
    form = await request.form(max_fields=30_000)
    return {name: text for name, text in form.items() if isinstance(text, str)}


Typed = Annotated[dict[str, str], Depends(_typed)]


def typed_units(typed: dict[str, str]) -> Units:
    """Return the units that a form was filled in with, whatever has been chosen since."""
    if typed.get("typed_in") not in set(Units):
        raise InputError("the form does not say which units it is in", "typed_in")
    return Units(typed["typed_in"])


def chosen(request: Request, model: type[Model]) -> Model:
    """Validate a page's query string, ignoring the empty filters that a browser sends."""
    given = {k: v for k, v in request.query_params.items() if v and k in model.model_fields}
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise RequestValidationError(error.errors()) from None
