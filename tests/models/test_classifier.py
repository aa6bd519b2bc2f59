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
from tests.support.environment import PROJECT
from tests.support.inputs import CONDITIONS

OLD_FILE = PROJECT / "tests" / "fixtures" / "0.1.0" / "model.json"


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


@pytest.mark.slow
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


def details_at(model, shares):
    """At gas velocities that are these shares of the median critical velocity."""
    median = model.critical(FlowConditions(**CONDITIONS)).velocity_m_s.item()
    flow = FlowConditions(**CONDITIONS | {"vsg_m_s": median * np.array(shares)})
    return median, model.critical(flow).details


def test_each_side_of_the_median_has_its_own_spread():
    # With the wells' 0.12, the sides are 0.37 and 0.15. The values are from a table of Φ.
    model = LoadingModel(1.6, 0.1, 0.12, 0.09, 50, {}, field_spread_low=0.35)
    median, details = details_at(model, [0, *np.exp([-0.74, -0.37, 0, 0.15, 0.3])])
    expected = [1, 0.97725, 0.84134, 0.5, 0.15866, 0.02275]
    assert details["probability_loaded"] == pytest.approx(expected, abs=1e-5)
    assert details["critical_velocity_low_m_s"] / median == pytest.approx(0.54411, abs=1e-5)
    assert details["critical_velocity_high_m_s"] / median == pytest.approx(1.27983, abs=1e-5)


def test_the_shipped_model_allows_for_fields_that_load_far_below_it():
    model = LoadingModel.shipped()
    at_04, at_05 = details_at(model, [0.4, 0.5])[1]["probability_loaded"]
    assert at_04 < 0.95
    assert 1 - at_05 == pytest.approx(2 / 14, abs=0.03)


def test_the_liquid_rates_effect_is_found_within_sources_where_their_levels_hide_it():
    random, source = np.random.default_rng(2), np.arange(400) % 4
    vsl = 0.01 * 2.0**source * random.uniform(1, 4, 400)
    ku = 5 * 0.8**source * (vsl / 0.01) ** 0.08 * random.lognormal(0, 0.02, 400)
    flow = FlowConditions(**CONDITIONS | {"vsl_m_s": vsl})
    flow, onset = flow.replace(vsg_m_s=ku * flow.kutateladze_velocity_m_s), np.ones(400, bool)
    assert np.polyfit(np.log(vsl), np.log(ku), 1)[0] < 0
    assert training.fit(flow, Labels(onset, onset, ~onset, source)).liquid == pytest.approx(
        0.08, abs=0.015
    )


def test_the_model_of_release_0_3_0_keeps_its_version_and_does_not_see_the_liquid_rate():
    ranges = LoadingModel.shipped().training_range
    released = LoadingModel(1.6512, 0.1622, 0.2208, 0.1308, 236, ranges, field_spread_low=0.5571)
    assert (released.version, released.file_format) == ("3a1f69a61977", 2)
    flow = FlowConditions(**CONDITIONS | {"vsl_m_s": [0.001, 0.2]})
    found = LoadingModel.from_json(released.to_json()).critical(flow).velocity_m_s
    assert found == pytest.approx(np.exp(1.6512) * flow.kutateladze_velocity_m_s)


def test_a_format_1_model_gives_what_release_0_1_0_gave():
    """The numbers are from that release's own code."""
    text = OLD_FILE.read_text()
    model = LoadingModel.from_json(text)
    assert (model.version, model.to_json()) == ("acefce3d62eb", text)
    details = model.critical(FlowConditions(**CONDITIONS | {"vsg_m_s": [10, 15, 20, 30]})).details
    expected = {
        "probability_loaded": [
            0.9789799985444545,
            0.647703202444583,
            0.2134805478926845,
            0.007174621090021775,
        ],
        "critical_velocity_low_m_s": 10.99858560944577,
        "critical_velocity_high_m_s": 24.636129490166503,
    }
    for name, values in expected.items():
        assert details[name] == pytest.approx(values, rel=1e-12)

    built = LoadingModel(1.6, 0.1, 0.2, 0.15, 50, {})
    assert (built.version, json.loads(built.to_json())["format"]) == ("dab8574559e5", 1)


def test_a_model_file_states_the_format_that_its_content_needs():
    new, old = json.loads(LoadingModel.shipped().to_json()), json.loads(OLD_FILE.read_text())
    assert new["format"] == 3
    for document, message in (
        (new | {"format": 1}, "edited"),
        (new | {"field_spread_low": 0.2}, "edited"),
        (old | {"format": 2}, "edited"),
        (new | {"format": 2}, "edited"),
        (new | {"format": 4}, "newer liqload"),
    ):
        with pytest.raises(ModelFileError, match=message):
            LoadingModel.from_json(json.dumps(document))
