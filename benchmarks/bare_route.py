"""A minimal FastAPI route that commits one database row, as the baseline for latency."""

import os
import sys

import sqlalchemy as sa
import uvicorn
from fastapi import FastAPI

from liqload.service.store.database import parse_url

engine = sa.create_engine(parse_url(os.environ["LIQLOAD_DATABASE_URL"]))
rows = sa.Table(
    "bare", sa.MetaData(), sa.Column("id", sa.Integer, primary_key=True), sa.Column("body", sa.JSON)
)
app = FastAPI()


@app.post("/v1/predictions", status_code=201)
def insert(body: dict) -> dict:
    with engine.begin() as connection:
        return {"id": connection.execute(rows.insert(), {"body": body}).inserted_primary_key[0]}


if __name__ == "__main__":
    with engine.begin() as setup:
        if engine.name == "sqlite":
            setup.exec_driver_sql("PRAGMA journal_mode = WAL")
        rows.create(setup)
    uvicorn.run(app, port=int(sys.argv[1]), access_log=False)
