"""The corpus, and what breeding from it reaches."""

from itertools import permutations

import pytest

from tests.benchmarks.refute import refute
from verified_jrp import Cost, Delay, Instance, Request, run
from verified_jrp.fuzz.campaign.corpus import Corpus, Member
from verified_jrp.fuzz.campaign.results import unpack
from verified_jrp.fuzz.campaign.settings import SHARD, Example
from verified_jrp.fuzz.structure import measures


def test_what_a_shard_sees_does_not_depend_on_the_order_of_arrival():
    ranks = [(0, 1.0), (1, 3.0), (2, 3.0), (3, 2.0), (4, 5.0)]
    members = [Member(rank, Example(1, shard * SHARD, "")) for shard, rank in ranks]
    for order in permutations(members):
        corpus = Corpus()
        for member in order:
            corpus.offer("niche", member)
        corpus.settle(2)
        seen = [corpus.before(shard)["niche"].shard for shard in (2, 3, 4, 5)]
        assert seen == [1, 1, 1, 4] and len(corpus.niches["niche"]) == 2


def test_the_measures_of_a_lone_climb():
    instance = Instance(Cost.levels([(1, 1), (2, 0)]), [Request("a", 0, Delay.linear(1))], {"a": 9})
    found = measures(run(instance, check=False).services)
    assert found["empty primary at level 1"] == found["upgrade at level 2"] == 1
    assert found["empty normal at level 1"] == found["witnesses of upgrade"] == 2
    assert found["chain length"] == 4 and "tail" not in found


@pytest.mark.slow
def test_a_campaign_breeds_an_empty_tail_at_level_3():
    campaign = refute("no_empty_tail_at_level_3", seed=1, workers=1, seconds=600)
    instance = unpack(campaign.results.violations["no_empty_tail_at_level_3"].found.instance)
    services = run(instance, check=False).services
    assert any((s.kind, s.level, s.served) == ("tail", 3, ()) for s in services)
