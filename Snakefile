# Every figure is the end of one chain of rules. Each result lies in a folder named by a digest of
# all that decides it, under results/<scale>/seed<seed>/<paper>/<experiment>/.
#
#   workflow/rules/experiments.smk
#     rule data        data/<digest>/<shard>.h5                    the seeds of a range of trials
#     rule statistics  statistics/<statistic>/<digest>/<shard>.h5  what several methods share
#     rule tests       tests/<method>/<digest>/<shard>.h5          a p-value per trial
#   workflow/rules/figures.smk
#     rule table       figures/<figure>.csv                        rejection rates
#     rule figure      figures/<figure>.pdf, .png and .tex
#
# config/papers/<paper>.yaml lists each figure's experiments and methods; fig2 is in
# config/papers/kubler2020.yaml.
#
# A plain `include:` would drop the default target, `all`.
workflow.include("workflow/Snakefile", overwrite_default_target=True)
