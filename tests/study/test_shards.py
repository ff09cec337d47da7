import tempfile
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st
from kerntest.study.planning.shards import cut, file_in

COUNTS = st.integers(1, 60)


@given(st.lists(st.tuples(COUNTS, COUNTS), min_size=1, max_size=5), st.randoms())
def test_shards_cover_the_trials_and_stay_put_whatever_ran_before(runs, random):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for trials, size in runs:
            shards = cut(range(trials), size, folder)
            assert [trial for shard in shards for trial in shard] == list(range(trials))
            # A cluster's job plans again while others finish.
            for shard in random.sample(shards, len(shards)):
                file_in(folder, shard).touch()
                assert cut(range(trials), size, folder) == shards
