# Override any of these on the command line: --config scale=quick seed=1
scale: full
seed: 0
trials: null
data_dir: data/external
reference_dir: null
download: false
# See docs/extending.md
add_methods: null
figures: null
# See docs/bench.md
bench: null
