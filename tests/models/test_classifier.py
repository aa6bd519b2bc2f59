import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from liqload.datasets import load_literature
from liqload.datasets.literature import LITERATURE_PATH
from liqload.models import FlowConditions, LoadingModel
from liqload.models.classifier import ModelFileError
from liqload.models.conditions import REQUIRED_FIELDS
from liqload.models.estimator import LoadingClassifier
from liqload.models.learning import training
from liqload.models.learning.labels import Labels
from tests.support.inputs import CONDITIONS


def test_the_table_is_the_published_one(check_data):
    published = (check_data / "literature" / LITERATURE_PATH.name).read_text().splitlines()
    assert [
        line.rpartition("\t")[0] for line in LITERATURE_PATH.read_text().splitlines()
    ] == published


def test_the_table_has_the_audited_kinds():
    labels = load_literature().labels
    assert (labels.onset.sum(), labels.status.sum(), labels.suspect.sum()) == (107, 129, 10)


def test_train_rebuilds_the_shipped_model(cli, tmp_path):
    assert cli("train", "--output", "model.json").code == 0
    assert LoadingModel.from_json((tmp_path / "model.json").read_text()) == LoadingModel.shipped()


def test_train_takes_the_table_as_printed_without_its_kind_column(cli, tmp_path):
    printed = [line.rpartition("\t")[0] for line in LITERATURE_PATH.read_text().splitlines()]
    (tmp_path / "table.tsv").write_text("\n".join(printed))
    assert LoadingModel.shipped().version in cli("train", "table.tsv", "--output", "m.json").err


def test_the_scorecard_meets_its_targets_with_each_source_left_out(api):
    methods = api.get("/v1/evaluation").json()["methods"]
    left_out = methods["classifier"]["source_left_out"]["overall"]
    assert left_out["right"] >= 114
    assert left_out["onset_error"] <= 0.19
    assert 0.85 <= left_out["interval_coverage"] <= 0.98
    # The figures of the first study of this table.
    constant = methods["one_constant"]["source_left_out"]["overall"]
    assert (constant["right"], constant["onset_error"]) == (116, pytest.approx(0.185, abs=0.002))
    assert methods["random_forest"]["source_left_out"]["overall"]["right"] < 85
    assert methods["always_loaded"]["fixed"]["by_source"]["Luo"]["right"] == 49


def test_onset_rows_unload_at_twice_their_velocity_and_load_at_half():
    conditions, labels = load_literature()
    onset = conditions[labels.onset]
    for factor, is_loaded in ((2, False), (0.5, True)):
        moved = onset.replace(vsg_m_s=onset.vsg_m_s * factor)
        assert (LoadingModel.shipped().critical(moved).loaded(moved) == is_loaded).mean() >= 0.95


def test_a_fit_recovers_known_parameters_from_bounds_and_measurements():
    random, size = np.random.default_rng(1), 3000
    unit = FlowConditions(**CONDITIONS).kutateladze_velocity_m_s
    critical, onset = 4 * unit * random.lognormal(0, 0.15, size), np.arange(size) < 300
    vsg = np.where(onset, critical, 5 * unit * random.lognormal(0, 0.5, size))
    labels = Labels(vsg <= critical, onset, np.zeros(size, bool), np.arange(size) % 6)
    model = training.fit(FlowConditions(**CONDITIONS | {"vsg_m_s": vsg}), labels)
    assert (np.exp(model.intercept), model.well_spread) == pytest.approx((4, 0.15), rel=0.06)


def test_input_outside_the_training_range_is_flagged():
    critical = LoadingModel.shipped().critical(
        FlowConditions(**CONDITIONS | {"diameter_m": [0.06, 0.5]})
    )
    assert critical.flags["outside_training_range:diameter_m"].tolist() == [False, True]


def test_the_estimator_works_with_scikit_learn():
    conditions, labels = load_literature()
    conditions, labels = conditions[~labels.suspect], labels[~labels.suspect]
    frame = pd.DataFrame(conditions.to_matrix(), columns=REQUIRED_FIELDS).iloc[:, ::-1]
    pipeline = clone(make_pipeline(LoadingClassifier())).fit(
        frame,
        labels.loaded,
        loadingclassifier__onset=labels.onset,
        loadingclassifier__source=labels.source,
    )
    expected = LoadingModel.shipped().critical(conditions).details["probability_loaded"]
    assert pipeline.predict_proba(frame)[:, 1] == pytest.approx(expected)

    names = np.where(labels.loaded, "Loaded", "Unloaded")[labels.status]
    assert cross_val_score(LoadingClassifier(), frame[labels.status], names, cv=3).mean() > 0.75


def test_a_model_file_is_versioned_by_content_and_refused_if_edited():
    model = LoadingModel.shipped()
    assert replace(model, intercept=1.0).version != model.version
    for text in (json.dumps(json.loads(model.to_json()) | {"intercept": 1.0}), "[1]", "{"):
        with pytest.raises(ModelFileError):
            LoadingModel.from_json(text)
