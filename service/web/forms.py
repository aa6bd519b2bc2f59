"""Helpers that read the web pages' forms and query strings."""

from typing import Annotated, TypeVar

from fastapi import Form, Request
from fastapi.exceptions import RequestValidationError
from pydantic import AfterValidator, BaseModel, ValidationError

from liqload.service.web.rendering import own_path

Model = TypeVar("Model", bound=BaseModel)
# The page that a form was on, to go back to.
Back = Annotated[str, AfterValidator(own_path), Form()]


def chosen(request: Request, model: type[Model]) -> Model:
    """Validate a page's query string against a Pydantic model, and return the model's instance.

    Filters that were left empty, which a browser sends too, are ignored.
    """
    given = {k: v for k, v in request.query_params.items() if v and k in model.model_fields}
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise RequestValidationError(error.errors()) from None
