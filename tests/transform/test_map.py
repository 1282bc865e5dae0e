import copy
import pickle

import pytest

from prosetree.errors import PositionError
from prosetree.transform import Mapping, MapResult, StepMap


@pytest.mark.parametrize(
    ("ranges", "pos", "backward", "forward"),
    [
        ([2, 0, 3], 1, 1, 1),
        ([2, 0, 3], 2, 2, 5),
        ([2, 0, 3], 3, 6, 6),
        ([2, 4, 1], 2, 2, 2),
        ([2, 4, 1], 4, 2, 3),
        ([2, 4, 1], 6, 3, 3),
        ([2, 1, 0, 8, 0, 2], 8, 7, 9),
    ],
)
def test_positions_move(ranges, pos, backward, forward):
    assert (StepMap(ranges).map(pos, -1), StepMap(ranges).map(pos)) == (backward, forward)


def test_deletion_flags():
    deletion = StepMap([2, 4, 0])
    assert deletion.map_result(2) == MapResult(2, deleted=True, deleted_after=True)
    assert deletion.map_result(2, -1) == MapResult(2, deleted_after=True)
    assert deletion.map_result(6) == MapResult(2, deleted_before=True)
    assert deletion.map_result(4) == MapResult(2, True, True, True, True)
    assert StepMap([2, 0, 4]).map_result(2) == MapResult(6)


def test_two_deletions_around_a_position_are_not_one_across_it():
    result = Mapping([StepMap([2, 1, 0]), StepMap([2, 1, 0])]).map_result(3)
    assert result == MapResult(2, deleted=True, deleted_before=True, deleted_after=True)


def test_ranges_invert_and_offset():
    step_map, seen = StepMap([2, 1, 4, 8, 2, 0]), []
    step_map.for_each(lambda *changed: seen.append(changed))
    assert seen == list(step_map) == [(2, 3, 2, 6), (8, 10, 11, 11)]
    assert step_map.invert() == StepMap([2, 4, 1, 11, 0, 2])
    assert step_map.invert().invert() == step_map
    assert [StepMap.offset(shift).map(5) for shift in (-2, 0, 3)] == [3, 5, 8]


def test_compose_merges_what_overlaps_and_not_what_touches():
    assert StepMap([2, 1, 3, 8, 1, 1]).compose(StepMap([4, 7, 2])) == StepMap([2, 7, 4])
    assert StepMap([2, 0, 3]).compose(StepMap([5, 0, 1])) == StepMap([2, 0, 3, 2, 0, 1])


def rebase():
    """Text at 2 to 6 is taken out, something is put in before it, and the text comes back."""
    return Mapping([StepMap([2, 4, 0]), StepMap([0, 0, 10]), StepMap([12, 0, 4])], [0, 2])


def test_a_mirror_recovers_a_deleted_position():
    assert rebase().map_result(4) == MapResult(14)
    assert rebase().invert().map(14) == 4
    assert Mapping(rebase().maps).map_result(4).deleted_across
    assert rebase().slice(0, 2).map_result(4).deleted_across


def test_recovery_reaches_far_into_a_large_deletion():
    assert Mapping([StepMap([0, 10**6, 0]), StepMap([0, 0, 10**6])], [0, 1]).map(999_999) == 999_999


def test_appending_keeps_the_mirrors():
    mapping = Mapping([StepMap.empty])
    mapping.append_mapping(rebase())
    mapping.append_mapping_inverted(rebase())
    assert [mapping.get_mirror(index) for index in range(7)] == [None, 3, None, 1, 6, None, 4]
    assert mapping.map_result(4) == MapResult(4)


def test_a_slice_or_a_copy_and_its_origin_do_not_affect_each_other():
    mapping = rebase()
    part, duplicate = mapping.slice(1), copy.copy(mapping)
    mapping.append_map(StepMap.offset(100))
    duplicate.append_map(StepMap.offset(1))
    assert (part.map(0), mapping.map(0), duplicate.map(0)) == (10, 110, 11)
    part.append_map(StepMap.empty, 1)
    assert (len(mapping.maps), mapping.get_mirror(1)) == (4, None)


@pytest.mark.parametrize("value", [StepMap([1, 2, 3]), rebase(), rebase().slice(1)])
def test_maps_are_values(value):
    assert pickle.loads(pickle.dumps(value)) == value == eval(repr(value))
    assert value != Mapping()


def test_bad_arguments():
    with pytest.raises(PositionError, match="for each range"):
        StepMap([1, 2])
    with pytest.raises(PositionError, match="3 maps from 0 to 4"):
        rebase().slice(0, 4)
