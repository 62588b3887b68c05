"""Fitting a `Classifier`.

There are few kinds of labelled mail, so a free model learns their accidents. Where it is plain which way
a feature points, the model may weigh it as it likes but not turn it round; other features count for less.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from sklearn.tree import DecisionTreeRegressor

from inkroute.splitting.classifier import FURTHEST, Array, Classifier

_FOR_A_CUT = """
    letterhead other_letterhead both_signed before_signed before_signed_high head_large head_variety
    head_weight head_figure head_rules lines_before_full first_full_line change_of_body_size
    change_of_body_weight change_of_line_pitch change_of_left change_of_right change_of_top salutation
    to_or_from subject date_label date postcode street contact organisation title reference head_title
    head_organisation head_contact head_postcode top_lines head_lines lines_before_prose tallest_head_line
    before_closing before_total before_end_closing before_end_total before_end_signing page_one
    maybe_page_one numbering_stops before_last_page new_numbers same_head_new_numbers other_date end_contact
    amount dated_and_signed date_alone person whole_letter signed_again same_head_new_letter
    before_end_settled other_time both_settled addressed other_addressee issuer_numbers other_issuer
    till_slip before_till_slip opens_anew
"""
_AGAINST_A_CUT = """
    signed_high same_letterhead head_alike foot_alike page_alike annex continued closing copies signing
    prose_at_once begins_in_lower_case begins_with_later_item before_end_continued
    before_ends_in_mid_sentence before_prose_at_the_end before_last_full_line before_enclosure later_page
    maybe_later_page next_page before_more_pages later_item same_head_words same_foot_words same_top_words
    head_words_seen same_numbers same_head_and_numbers same_date before_unfinished_letter
    end_without_beginning enclosed_paper same_issuer same_words same_references
"""
_DIRECTIONS = dict.fromkeys(_FOR_A_CUT.split(), 1) | dict.fromkeys(_AGAINST_A_CUT.split(), -1)
_PENALTY, _PENALTY_WITHOUT_DIRECTION = 5.0, 100.0
_SPREAD_OF_A_FLAG = 0.3
"""Instead of the standard deviation, which would let a rare flag outweigh all else."""
_DEPTH, _STEP, _LEAST_IN_A_LEAF = 3, 0.08, 10
_SHARE_OF_ROWS, _SHARE_OF_FEATURES = 0.6, 0.15


def fit(names: Sequence[str], rows: Array, cut: Array, weight: Array, trees: int, seed: int) -> Classifier:
    """`rows` is (gaps, features), and `cut` says at which gaps a document begins."""
    directions = np.array([_DIRECTIONS.get(name, 0) for name in names])
    centre = rows.mean(axis=0)
    spread = np.where(
        np.isin(rows, (0, 1)).all(axis=0), _SPREAD_OF_A_FLAG, np.maximum(rows.std(axis=0), 0.03)
    )
    weights, bias = _regression(
        np.clip((rows - centre) / spread, -FURTHEST, FURTHEST), cut, weight, directions
    )
    boosted = _boost(rows.astype(np.float32), cut, weight, directions, trees, np.random.default_rng(seed))
    return Classifier(np.array(names), centre, spread, weights, np.array(bias), *_as_arrays(boosted))


def _regression(rows: Array, cut: Array, weight: Array, directions: Array) -> tuple[Array, float]:
    """Logistic regression with bounds on the weights' signs, which scikit-learn does not offer."""
    rows = np.column_stack([rows, np.ones(len(rows))])
    penalty = np.append(np.where(directions, _PENALTY, _PENALTY_WITHOUT_DIRECTION), 0)

    def loss(weights: Array) -> tuple[float, Array]:
        odds = rows @ weights
        value = weight @ (np.logaddexp(0, odds) - cut * odds) + penalty @ weights**2 / 2
        return value, rows.T @ (weight * (expit(odds) - cut)) + penalty * weights

    bounds = [(0 if each > 0 else None, 0 if each < 0 else None) for each in (*directions, 0)]
    found = minimize(loss, np.zeros(rows.shape[1]), jac=True, method="L-BFGS-B", bounds=bounds).x
    return found[:-1], found[-1]


def _boost(
    rows: Array, cut: Array, weight: Array, directions: Array, count: int, rng: np.random.Generator
) -> list[DecisionTreeRegressor]:
    """LogitBoost (Friedman, Hastie and Tibshirani 2000), with monotonic trees."""
    odds, trees = np.zeros(len(rows)), []
    for _ in range(count):
        chance = expit(odds)
        curvature = np.maximum(chance * (1 - chance), 1e-4)
        # The limit keeps a wrongly labelled gap from getting a tree to itself.
        target = np.clip((cut - chance) / curvature, -4, 4)
        some = rng.permutation(len(rows))[: int(_SHARE_OF_ROWS * len(rows)) + 1]
        tree = DecisionTreeRegressor(
            max_depth=_DEPTH,
            min_samples_leaf=_LEAST_IN_A_LEAF,
            max_features=_SHARE_OF_FEATURES,
            monotonic_cst=directions,
            random_state=int(rng.integers(2**31)),
        )
        trees.append(tree.fit(rows[some], target[some], (weight * curvature)[some]))
        odds += _STEP * tree.predict(rows)
    return trees


def _as_arrays(trees: list[DecisionTreeRegressor]) -> tuple[Array, ...]:
    shape = (len(trees), 2 ** (_DEPTH + 1) - 1)
    feature, left, right = (np.zeros(shape, np.int16) for _ in range(3))
    threshold, value = np.zeros(shape), np.zeros(shape)
    for row, tree in enumerate(each.tree_ for each in trees):
        nodes, leaf = np.arange(tree.node_count), tree.children_left < 0
        feature[row, nodes], threshold[row, nodes] = np.where(leaf, 0, tree.feature), tree.threshold
        left[row, nodes] = np.where(leaf, nodes, tree.children_left)
        right[row, nodes] = np.where(leaf, nodes, tree.children_right)
        value[row, nodes] = _STEP * tree.value.ravel()
    return feature, threshold, left, right, value
