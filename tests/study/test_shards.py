from hypothesis import given
from hypothesis import strategies as st

from kerntest.study.planning.caches import cut, span

COUNTS = st.integers(1, 60)


@given(st.lists(st.tuples(COUNTS, COUNTS), min_size=1, max_size=5), st.randoms())
def test_shards_cover_the_trials_and_stay_put_whatever_ran_before(runs, random):
    held = []
    for trials, size in runs:
        shards = cut(range(trials), size, held)
        assert [trial for shard in shards for trial in span(shard)] == list(range(trials))
        # A cluster's job plans again while others finish.
        for shard in random.sample(shards, len(shards)):
            held.append(span(shard))
            assert cut(range(trials), size, held) == shards
